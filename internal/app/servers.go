package app

import (
	"context"
	"fmt"

	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render/ui"
)

// A Querier asks a server about itself, as [client.Query] does.
type Querier func(ctx context.Context, address string) (client.ServerInfo, error)

// showStatuses fills in the note of each of a list's first items, which are servers'
// addresses, as its answer comes. Closing the list ends the questions.
func showStatuses(u *tui.UI, query Querier, list *ui.List, addresses []string) {
	ctx, cancel := context.WithCancel(u.Context())
	list.OnClose = cancel
	for i, address := range addresses {
		list.Items[i].Note = "asking..."
		u.Go(func() func() {
			info, err := query(ctx, address)
			return func() { list.Items[i].Note = describeServer(info, err) }
		})
	}
}

func describeServer(info client.ServerInfo, err error) string {
	switch {
	case err != nil:
		return "no answer"
	case info.Classic:
		return "an original server"
	case !info.Described:
		return "an older px64"
	}
	return fmt.Sprintf("%s, %s", ui.Truncate(info.Name, 24), count(info.Players, "player"))
}
