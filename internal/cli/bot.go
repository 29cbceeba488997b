package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/px64/px64/input/bot"
	"github.com/px64/px64/input/bot/script"
	"github.com/px64/px64/net/client"
)

// botFormats has a bridge for each --format.
var botFormats = map[string]func(*bot.Bot, context.Context, io.Reader, io.Writer) error{
	"json":   (*bot.Bot).ServeJSON,
	"atlas":  (*bot.Bot).ServeAtlas,
	"entity": (*bot.Bot).ServeEntity,
}

func newBot() *cobra.Command {
	var (
		config   bot.Config
		format   string
		record   string
		scripted scriptFlags
		formats  = slices.Sorted(maps.Keys(botFormats))
	)
	cmd := &cobra.Command{
		Use:   "bot ADDR",
		Short: "Let a program play, through standard input and output",
		Long: `Bot joins a server as a player with no screen. It carries out the operations on
standard input, and writes a reply to each, and events, on standard output. At
the end of the input it waits until the server has everything, and leaves.

The operations are move, goto, follow, place, shoot, respawn, talk, wait, sync,
look, find, listen, stop, command, dress, copy, paste and whatif. A password is
taken from PX64_PASSWORD.

With --script it runs a Starlark file instead, until that leaves or is interrupted.`,
		Example: `  echo '{"no":1,"op":"talk","say":"hello"}' | px64 bot localhost
  px64 bot localhost --name mason --format atlas < tower.xml
  px64 bot localhost --script doorman.star`,

		ValidArgsFunction: cobra.NoFileCompletions,

		Args: serverArg,
		RunE: func(cmd *cobra.Command, args []string) error {
			serve := botFormats[strings.ToLower(format)]
			if serve == nil {
				return usageError{fmt.Errorf("unknown format %q: use %s", format, strings.Join(formats, ", "))}
			}
			program, err := scripted.load(cmd)
			if err != nil {
				return err
			}
			if program != nil && !cmd.Flags().Changed("name") {
				config.Name = program.Name()
			}
			// When the program stops reading, the bot should still leave the server cleanly.
			signal.Ignore(syscall.SIGPIPE)
			config.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
			home := keyHome(cmd)
			config.KeyFile, config.KnownHostsFile = home.KeyFile(), home.KnownHostsFile()
			config.Blueprints = home.Blueprints()
			var b *bot.Bot
			err = withPassword(cmd, func(password string) (err error) {
				config.Password = password
				b, err = bot.Connect(cmd.Context(), args[0], config)
				return err
			})
			if err != nil {
				return err
			}
			defer b.Close()
			if program != nil {
				return whileRecording(b, record, func() error {
					return program.Run(cmd.Context(), b, script.Config{StateFile: scripted.state, Log: config.Log})
				})
			}
			err = whileRecording(b, record, func() error { return serve(b, cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout()) })
			if err != nil && cmd.Context().Err() != nil {
				return errors.New("interrupted before the end of the input")
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&config.Name, "name", "bot", "the player's name")
	flags.StringVar(&format, "format", "json", "the format of operations: "+strings.Join(formats, ", "))
	flags.StringVar(&record, "record", "", "record the game into a new `FILE`, for px64 replay")
	flags.BoolVar(&config.Reconnect, "reconnect", false, "wait for the server, and join again whenever the session ends")
	flags.BoolVar(&config.Resume, "resume", false, "start where a bot of this name last left, and not at the spawn")
	flags.StringVar(&scripted.file, "script", "", "run the Starlark script in `FILE`, and read no operations")
	flags.StringVar(&scripted.state, "state", "", "keep the script's state in `FILE` from one run to the next")
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

type scriptFlags struct{ file, state string }

// load returns the script that the flags name, or nil if they name none.
func (f scriptFlags) load(cmd *cobra.Command) (*script.Script, error) {
	switch given := cmd.Flags().Changed("script"); {
	case !given && f.state != "":
		return nil, usageError{errors.New("--state needs --script")}
	case !given:
		return nil, nil
	case f.file == "":
		return nil, usageError{errors.New("--script needs the name of a file")}
	case cmd.Flags().Changed("format"):
		return nil, usageError{errors.New("--script and --format do not go together")}
	}
	return script.Load(f.file)
}

// serverArg accepts exactly one argument, which is a server's address.
func serverArg(cmd *cobra.Command, args []string) error {
	if err := oneArg("the server's address")(cmd, args); err != nil {
		return err
	}
	_, err := client.ParseAddress(args[0])
	return err
}

// whileRecording runs play, and records the bot meanwhile unless path is empty.
func whileRecording(b *bot.Bot, path string, play func() error) error {
	if path == "" {
		return play()
	}
	stop, err := b.Record(path)
	if err != nil {
		return err
	}
	return errors.Join(play(), stop())
}
