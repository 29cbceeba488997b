package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/px64/px64/net/client"
)

func newStatus() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "status ADDR",
		Short: "Show a server's name, version, players and tick time",
		Long: `Status asks a server about itself without joining, and needs no password. It fails
if no server answers within five seconds. The original server and px64's first release
show only that they are running.`,
		Example: "  px64 status example.org\n  px64 status localhost --json",

		ValidArgsFunction: cobra.NoFileCompletions,

		Args: serverArg,
		RunE: func(cmd *cobra.Command, args []string) error {
			info, err := client.Query(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(statusReportOf(info))
			}
			return printStatus(cmd.OutOrStdout(), info)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one line of JSON")
	return cmd
}

// A statusReport is the output of --json. What the server does not say is left out.
type statusReport struct {
	Server  string   `json:"server"` // px64 or classic
	Name    string   `json:"name,omitempty"`
	Version string   `json:"version,omitempty"`
	Players *int     `json:"players,omitempty"`
	TickMs  *float64 `json:"tick_ms,omitempty"`
	PingMs  float64  `json:"ping_ms"`
	Names   []string `json:"names,omitempty"`
	Worlds  []string `json:"worlds,omitempty"`
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

func statusReportOf(info client.ServerInfo) statusReport {
	r := statusReport{Server: "px64", Name: info.Name, Version: info.Version, PingMs: milliseconds(info.RoundTrip), Names: info.Names, Worlds: info.Worlds}
	if info.Classic {
		r.Server = "classic"
	}
	if info.Described {
		r.Players, r.TickMs = &info.Players, new(milliseconds(info.TickTime))
	}
	return r
}

func printStatus(w io.Writer, info client.ServerInfo) error {
	var out strings.Builder
	row := func(label, value string) {
		if value != "" {
			fmt.Fprintf(&out, "%-10s %s\n", label+":", value)
		}
	}
	switch {
	case info.Classic:
		row("version", "the original 64pixels server, which tells only its players more")
	case !info.Described:
		row("version", "px64's first release, which tells only its players more")
	default:
		players := fmt.Sprint(info.Players)
		if len(info.Names) > 0 {
			players += " (" + strings.Join(info.Names, ", ") + ")"
		}
		row("name", info.Name)
		row("version", strings.TrimSpace("px64 "+info.Version))
		row("players", players)
		row("worlds", strings.Join(info.Worlds, ", "))
		row("tick time", fmt.Sprintf("%.2f ms", milliseconds(info.TickTime)))
	}
	row("ping", fmt.Sprintf("%.1f ms", milliseconds(info.RoundTrip)))
	_, err := io.WriteString(w, out.String())
	return err
}
