package app

import (
	"cmp"
	"fmt"
	"time"

	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
)

// A detailsPanel is a page about the connection that stays up to date.
type detailsPanel struct {
	ui.Page
	conn *connection
}

func newDetailsPanel(conn *connection) *detailsPanel {
	return &detailsPanel{ui.Page{Title: "Details"}, conn}
}

// Draw implements [ui.Panel].
func (p *detailsPanel) Draw(c term.Canvas) {
	conn, status := p.conn, p.conn.status
	var rows []ui.Line
	add := func(name, value, note string) {
		if value != "" {
			rows = append(rows, tui.HelpRow(name, ui.Truncate(value, 60)).Add("  "+note, ui.Dim))
		}
	}
	add("server", cmp.Or(conn.destination.Address, conn.sharedAt), "")
	add("folder", conn.destination.Dir, "")
	add("link", status.Link, status.Note)
	if status.Private {
		add("privacy", "encrypted", "")
	} else if conn.server == nil {
		add("privacy", "not encrypted", "")
	}
	add("round trip", milliseconds(status.RoundTrip), "")
	add("rewinds", fmt.Sprint(status.Rewinds), "times that the server corrected the prediction")
	add("repairs", fmt.Sprint(status.Repairs), "chunks that a checksum showed to be wrong")
	add("received", kilobytes(status.BytesIn), "")
	add("sent", kilobytes(status.BytesOut), "")
	add("waiting", count(status.Queued, "command"), "")
	add("rules", conn.rules().String(), formatRate(status.StepsPerSecond)+" steps a second")
	add("players", fmt.Sprint(len(conn.players())), "")
	p.Sections = [][]ui.Line{rows}
	p.Page.Draw(c)
}

func milliseconds(d time.Duration) string {
	return fmt.Sprint(d.Round(time.Millisecond).Milliseconds(), " ms")
}

func kilobytes(n int64) string { return fmt.Sprintf("%.1f KB", float64(n)/1000) }
