package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/px64/px64/input/bot/script"
	"github.com/px64/px64/internal/console"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
)

type serveOptions struct {
	config                       server.Config
	rules                        rulesFlag
	spawn                        pointFlag
	ssh                          sshOptions
	listen                       string
	passwordFile, opPasswordFile string
}

func newServe() *cobra.Command {
	var o serveOptions
	cmd := &cobra.Command{
		Use:   "serve --world DIR",
		Short: "Host a world for other players",
		Long: `Serve hosts a world until it is interrupted. It logs to standard error, and takes
operators' commands from standard input: type help to list them.

DIR may hold several worlds, or be the folder of an original 64pixels server, whose
passwords, operators, bans and worlds are taken over. Flags win over its settings.`,
		Example: `  px64 serve --world town
  px64 serve --world town --listen :20064 --password-file secret.txt
  px64 serve --world town --ssh :2222         # friends join with: ssh -p 2222 ann@HOST
  px64 serve --world arena --rules classic    # the original Java client can join too`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("serve takes no argument, and got %q: name the folder with --world, and the address with --listen", args[0])
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              o.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&o.config.Dir, "world", "", "host the world in `DIR`, which is made if need be")
	flags.StringVar(&o.listen, "listen", fmt.Sprintf("127.0.0.1:%d", client.DefaultPort), "accept players on `HOST:PORT`; port 0 picks a free one")
	flags.StringVar(&o.config.Name, "name", "", "the `NAME` that px64 status shows (default: the folder's)")
	flags.Var(&o.spawn, "spawn", "where players arrive (default: the world's own)")
	flags.StringVar(&o.passwordFile, "password-file", "", "the first line of `FILE` is the password to join")
	flags.StringVar(&o.opPasswordFile, "op-password-file", "", "the first line of `FILE` is the password for /id, which makes an operator")
	flags.StringVar(&o.config.HostKeyFile, "host-key", "", "keep the host's key in `FILE`, which is made if need be (default: in your px64 home)")
	flags.BoolVar(&o.config.SecureOnly, "secure-only", false, "refuse clients whose link is not encrypted")
	flags.BoolVar(&o.config.NoSpectators, "no-spectators", false, "refuse px64 watch")
	flags.IntVar(&o.config.MaxPlayers, "max-players", 0, "let `N` play at once (default 1000)")
	flags.IntVar(&o.config.MaxPerAddress, "max-per-address", 0, "let `N` connect from one address (default 64, and any number from this machine)")
	o.rules.addTo(cmd)
	o.ssh.addTo(cmd)
	// These fail only for a flag that does not exist.
	_, _ = cmd.MarkFlagRequired("world"), cmd.MarkFlagDirname("world")
	return cmd
}

func (o *serveOptions) run(cmd *cobra.Command, _ []string) (err error) {
	config := o.config
	if config.Dir == "" {
		return usageError{errors.New("--world needs the name of a folder")}
	}
	if config.MaxPlayers < 0 || config.MaxPerAddress < 0 {
		return usageError{errors.New("--max-players and --max-per-address cannot be negative")}
	}
	if err := cmp.Or(checkListen(o.listen), o.ssh.check(cmd)); err != nil {
		return usageError{err}
	}
	if config.Password, err = readPassword(o.passwordFile); err != nil {
		return err
	}
	if config.OperatorPassword, err = readPassword(o.opPasswordFile); err != nil {
		return err
	}
	if config.HostKeyFile == "" {
		config.HostKeyFile = keyHome(cmd).HostKeyFile()
	}
	log := console.NewLog(cmd.ErrOrStderr())
	defer log.Close()
	config.Rules, config.Spawn, config.Log = o.rules.value, o.spawn.value, slog.New(slog.NewTextHandler(log, nil))

	config.Version = buildVersion()
	setGCPercent(serverGCPercent)
	s, err := server.Open(config)
	if err != nil {
		return err
	}
	o.useOriginalPort(cmd, s.OriginalPort(), config.Log)
	if err := o.printFingerprint(s, log); err != nil {
		return errors.Join(err, s.Close())
	}
	addr, err := s.Listen(o.listen)
	if err == nil {
		var stopGuests func()
		if stopGuests, err = o.ssh.listen(cmd, s, config, log); err == nil {
			defer stopGuests()
		}
	}
	if err == nil {
		scripts := script.Host(s, config.Log)
		fmt.Fprintln(cmd.OutOrStdout(), "listening on", addr)
		// Nothing can interrupt a read of standard input, so this is not waited for.
		go console.Serve(cmd.InOrStdin(), cmd.OutOrStdout(), s.Command)
		select {
		case <-cmd.Context().Done():
		case <-s.Done():
		}
		scripts.Close()
	}
	return errors.Join(err, s.Close())
}

// useOriginalPort listens on the port of an original server's folder, though still on loopback, unless --listen is given.
func (o *serveOptions) useOriginalPort(cmd *cobra.Command, port uint16, log *slog.Logger) {
	switch what := fmt.Sprint("port ", port); {
	case port == 0:
	case cmd.Flags().Changed("listen"):
		log.Info("not taken over", "what", what, "why", "a flag says otherwise")
	default:
		o.listen = fmt.Sprint("127.0.0.1:", port)
		log.Info("taken over", "what", what, "note", fmt.Sprintf("other machines can join only with --listen :%d", port))
	}
}

// printFingerprint writes to the log, since programs take the address from the first line of standard output.
func (o *serveOptions) printFingerprint(s *server.Server, log io.Writer) error {
	fingerprint, err := s.Fingerprint()
	if err != nil {
		return err
	}
	if file := o.config.HostKeyFile; file != "" { // a temporary key will not do in place of one that was asked for
		if _, err := os.Stat(file); err != nil {
			return fmt.Errorf("cannot make the key for --host-key: %w", err)
		}
	}
	fmt.Fprintln(log, "host key fingerprint", fingerprint)
	return nil
}

// readPassword returns the first line of a file, or "" if there is no path.
func readPassword(path string) (string, error) {
	if path == "" {
		return "", nil
	}
	file, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("cannot read the password: %w", err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(text.Decode(file), 4096))
	if err != nil {
		return "", fmt.Errorf("cannot read the password: %w", err)
	}
	line, _, _ := strings.Cut(string(data), "\n")
	if line = strings.TrimSuffix(line, "\r"); line == "" {
		return "", fmt.Errorf("the first line of %s is empty, and should be the password", path)
	}
	return line, nil
}
