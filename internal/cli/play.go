package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/px64/px64/internal/app"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/localterm"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render/sound"
)

// defaultShareAddress is where a world that is opened to the local network listens.
const defaultShareAddress = ":20064"

type playOptions struct {
	dir, name, record, shareOn string
	rules                      rulesFlag
	graphics                   graphicsFlag
	doublings                  int // of the blocks' speed, at the start
}

// addPlay adds "px64 play", and makes plain "px64" do the same.
func addPlay(root *cobra.Command) {
	cmd := &cobra.Command{
		Use:   "play [ADDR]",
		Short: "Play, alone or on a server",
		Long: "Joins the server at ADDR, of whatever kind it is, or else opens a world of your own.\n" +
			"ADDR is host[:port][#fingerprint]. A password is taken from PX64_PASSWORD, or asked for.\n" +
			"In the game, ? lists the keys and Ctrl-C saves and quits.",
		Example: "  px64 play\n  px64 play example.org --name ann\n  px64 play --world castle --rules classic --record siege.px64",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 1 {
				return fmt.Errorf("play takes at most one argument, the server's address, and got %d", len(args))
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	var o playOptions
	for _, c := range []*cobra.Command{cmd, root} {
		c.RunE = o.run
		c.Flags().StringVar(&o.dir, "world", "", "play the world in `DIR`, which is made if it does not exist (default: your own)")
		c.Flags().StringVar(&o.name, "name", "", "use `NAME` for this run (default: the one in your settings)")
		c.Flags().StringVar(&o.record, "record", "", "record the game in `FILE`, for px64 replay")
		c.Flags().StringVar(&o.shareOn, "listen", defaultShareAddress, "listen on `HOST:PORT` if you open your world to the local network")
		o.rules.addTo(c)
		o.graphics.addTo(c)
		_ = c.MarkFlagDirname("world") // this fails only for a flag that does not exist
	}
	root.AddCommand(cmd)
}

func (o *playOptions) destination(cmd *cobra.Command, args []string) (app.Destination, error) {
	if cmd.Flags().Changed("name") {
		if err := app.CheckName(o.name); err != nil {
			return app.Destination{}, fmt.Errorf("--name %q: %w", o.name, err)
		}
	}
	if err := checkListen(o.shareOn); err != nil {
		return app.Destination{}, err
	}
	switch {
	case len(args) == 1 && (o.dir != "" || o.rules.value != nil):
		return app.Destination{}, errors.New("a server has its own world and rules: give ADDR, or --world and --rules, but not both")
	case len(args) == 1:
		_, err := client.ParseAddress(args[0])
		return app.Destination{Address: args[0], Password: os.Getenv(passwordVariable)}, err
	case o.dir == "" && cmd.Flags().Changed("world"):
		return app.Destination{}, errors.New("--world needs the name of a folder")
	}
	return app.Destination{Dir: o.dir, Rules: o.rules.value}, nil
}

func (o *playOptions) run(cmd *cobra.Command, args []string) (err error) {
	start, err := o.destination(cmd, args)
	if err != nil {
		return usageError{err}
	}
	if err := localterm.Check(); err != nil { // before any file is made
		return err
	}
	home, err := config.Locate(os.Getenv)
	if err != nil {
		return err
	}
	_ = home.Create() // a home that cannot be written is no reason not to play
	settings, err := home.Read()
	if err != nil {
		return err
	}
	settings = o.graphics.apply(settings)
	settings.Name = cmp.Or(o.name, settings.Name)

	// By default SIGQUIT would end the program with the terminal still raw.
	ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGQUIT)
	defer stop()
	speaker := sound.NewPlayer(os.Getenv)
	defer speaker.Close()
	game, err := app.New(ctx, app.Options{
		UI:    tui.Options{Settings: settings, Speaker: speaker},
		Start: start, Home: &home, Dial: client.Dial, Query: client.Query, ShareOn: o.shareOn, Record: o.record,
	})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, game.Close()) }()
	if o.doublings > 0 {
		game.SpeedUp(o.doublings)
	}
	terminal, err := localterm.Open(settings)
	if err != nil {
		return err
	}
	defer terminal.Close()
	return game.Run(terminal)
}
