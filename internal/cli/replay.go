package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/localterm"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/internal/viewer"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/render/sound"
)

func newReplay() *cobra.Command {
	var graphics graphicsFlag
	cmd := &cobra.Command{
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
			playback, err := recording.Open(args[0])
			if err != nil {
				return err
			}
			defer playback.Close()
			return runViewer(graphics.apply(settings), func(options tui.Options) (*viewer.Viewer, error) {
				return viewer.Replay(cmd.Context(), options, playback)
			})
		},
	}
	graphics.addTo(cmd)
	return cmd
}

// readSettings returns the player's settings, and writes nothing.
func readSettings() (config.Settings, error) {
	home, err := config.Locate(os.Getenv)
	if err != nil {
		return config.Default(), nil // with no home there are no settings
	}
	return home.Read()
}

// runViewer runs the viewer that open returns, on this process's terminal and sound device.
func runViewer(settings config.Settings, open func(tui.Options) (*viewer.Viewer, error)) error {
	speaker := sound.NewPlayer(os.Getenv)
	defer speaker.Close()
	v, err := open(tui.Options{Settings: settings, Speaker: speaker})
	if err != nil {
		return err
	}
	terminal, err := localterm.Open(settings)
	if err != nil {
		return err
	}
	defer terminal.Close()
	return v.Run(terminal)
}
