package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/localterm"
	"github.com/px64/px64/internal/viewer"
	"github.com/px64/px64/net/recording"
)

func newReplay() *cobra.Command {
	return &cobra.Command{
		Use:   "replay FILE",
		Short: "Play back a recording",
		Long: "Plays a recording made with --record or the record key. Space pauses, a click on the\n" +
			"progress bar seeks, the arrows move the camera, and ? lists the other keys.",
		Example: "  px64 play --record game.px64\n  px64 replay game.px64",
		Args:    oneArg("a recording"),
		RunE: func(cmd *cobra.Command, args []string) error {
			settings, err := readSettings()
			if err != nil {
				return err
			}
			player, err := recording.Open(args[0])
			if err != nil {
				return err
			}
			defer player.Close()
			v, err := viewer.Replay(settings, player)
			if err != nil {
				return err
			}
			return runViewer(cmd, v, settings)
		},
	}
}

// readSettings returns the player's settings, and writes nothing.
func readSettings() (config.Settings, error) {
	home, err := config.Locate(os.Getenv)
	if err != nil {
		return config.Default(), nil // with no home there are no settings
	}
	return home.Read()
}

func runViewer(cmd *cobra.Command, v *viewer.Viewer, settings config.Settings) error {
	terminal, err := localterm.Open(settings.Palette)
	if err != nil {
		return err
	}
	defer terminal.Close()
	return v.Run(cmd.Context(), terminal)
}
