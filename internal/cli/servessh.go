package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/px64/px64/internal/guest"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/net/sshd"
)

// sshOptions is the part of serve that lets guests play by SSH.
type sshOptions struct {
	address   string
	maxGuests int
}

func (o *sshOptions) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.address, "ssh", "", "also let guests play with nothing but ssh, on `HOST:PORT`")
	cmd.Flags().IntVar(&o.maxGuests, "max-guests", 0, "let `N` play by ssh at once (default 100)")
}

func (o *sshOptions) check(cmd *cobra.Command) error {
	switch {
	case o.maxGuests < 0:
		return errors.New("--max-guests cannot be negative")
	case cmd.Flags().Changed("ssh"):
		return checkHostPort("--ssh", o.address, 2222)
	case cmd.Flags().Changed("max-guests"):
		return errors.New("--max-guests needs --ssh")
	}
	return nil
}

// listen lets guests into a server, if that was asked for. Call stop after the server has closed.
func (o *sshOptions) listen(cmd *cobra.Command, s *server.Server, config server.Config, log io.Writer) (stop func(), _ error) {
	if o.address == "" {
		return func() {}, nil
	}
	keyFile := sshKeyFile(config.HostKeyFile)
	guests, err := sshd.Listen(o.address, sshd.Config{
		Handler: guest.Handler(s.GuestPipe), HostKeyFile: keyFile, MaxSessions: o.maxGuests, MaxPerAddress: config.MaxPerAddress, Log: config.Log,
	})
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(keyFile); err != nil && cmd.Flags().Changed("host-key") { // a temporary key will not do
		guests.Close()
		return nil, fmt.Errorf("cannot make the SSH key beside --host-key: %w", err)
	}
	setGCPercent(guestGCPercent)
	fmt.Fprintln(log, "ssh key fingerprint", guests.Fingerprint())
	fmt.Fprintln(cmd.OutOrStdout(), "ssh on", guests.Addr())
	return guests.Close, nil
}

// sshKeyFile returns the file beside the host's other key, such as host-ssh.key for host.key.
func sshKeyFile(hostKeyFile string) string {
	if hostKeyFile == "" {
		return ""
	}
	extension := filepath.Ext(hostKeyFile)
	return strings.TrimSuffix(hostKeyFile, extension) + "-ssh" + extension
}
