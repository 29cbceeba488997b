package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/px64/px64/internal/localterm"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/internal/viewer"
	"github.com/px64/px64/net/client"
)

func newWatch() *cobra.Command {
	var name string
	var graphics graphicsFlag
	cmd := &cobra.Command{
		Use:   "watch ADDR",
		Short: "Watch a server's game without playing",
		Long: "Watches the game on a px64 server. Tab follows the next player, the arrows\n" +
			"move the camera, t chats, and ? lists the other keys. A password is taken from\n" +
			"PX64_PASSWORD, or asked for.",
		Example: "  px64 watch localhost\n  px64 watch example.org:20064 --name eve",

		ValidArgsFunction: cobra.NoFileCompletions,

		Args: serverArg,
		RunE: func(cmd *cobra.Command, args []string) error {
			settings, err := readSettings()
			if err = cmp.Or(err, localterm.Check()); err != nil {
				return err
			}
			home := keyHome(cmd)
			server := viewer.Server{Dial: func(ctx context.Context, password string) (*client.Spectator, error) {
				return client.Watch(ctx, args[0], client.Config{
					Name: cmp.Or(name, settings.Name), Password: password, KeyFile: home.KeyFile(), KnownHostsFile: home.KnownHostsFile(),
				})
			}}
			err = withPassword(cmd, func(password string) (err error) {
				server.Password = password
				server.Spectator, err = server.Dial(cmd.Context(), password)
				return err
			})
			if err != nil {
				return err
			}
			defer server.Spectator.Close()
			err = runViewer(graphics.apply(settings), func(options tui.Options) (*viewer.Viewer, error) {
				return viewer.Watch(cmd.Context(), options, server)
			})
			if err != nil {
				return fmt.Errorf("stopped watching %s: %w", args[0], err)
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&name, "name", "", "the name to chat under (default: the one in your settings)")
	graphics.addTo(cmd)
	return cmd
}
