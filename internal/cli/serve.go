package cli

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
)

func newServe() *cobra.Command {
	var (
		config               server.Config
		rules                rulesFlag
		spawn                pointFlag
		listen, passwordFile string
	)
	cmd := &cobra.Command{
		Use:   "serve --world DIR",
		Short: "Host a world for other players",
		Example: `  px64 serve --world town
  px64 serve --world town --listen :20064 --password-file secret.txt`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			config.Rules, config.Spawn = rules.value, spawn.value
			config.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
			if passwordFile != "" {
				if config.Password, err = readPassword(passwordFile); err != nil {
					return err
				}
			}
			s, err := server.Open(config)
			if err != nil {
				return err
			}
			addr, err := s.Listen(listen)
			if err == nil {
				fmt.Fprintln(cmd.OutOrStdout(), "listening on", addr)
				<-cmd.Context().Done()
			}
			return errors.Join(err, s.Close())
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&config.Dir, "world", "", "the world's folder, which is created if need be")
	flags.StringVar(&listen, "listen", fmt.Sprintf("127.0.0.1:%d", client.DefaultPort), "HOST:PORT to take players on; port 0 picks a free one")
	flags.Var(&spawn, "spawn", "where players arrive (default: the world's own)")
	flags.StringVar(&passwordFile, "password-file", "", "a file whose first line is the password")
	rules.addTo(cmd)
	_ = cmd.MarkFlagRequired("world") // fails only for a flag that does not exist
	return cmd
}

func readPassword(path string) (string, error) {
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
