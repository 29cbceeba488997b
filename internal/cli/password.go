package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/px64/px64/net/client"
)

const passwordVariable = "PX64_PASSWORD"

// withPassword calls join with the password in the environment. If there is none and
// the server wants one, it prompts, provided that standard input is a terminal.
func withPassword(cmd *cobra.Command, join func(password string) error) error {
	err := join(os.Getenv(passwordVariable))
	if !errors.Is(err, client.ErrPasswordNeeded) {
		return err
	}
	in, ok := cmd.InOrStdin().(*os.File)
	if !ok || !term.IsTerminal(int(in.Fd())) {
		return fmt.Errorf("%w: set %s", err, passwordVariable)
	}
	fmt.Fprint(cmd.ErrOrStderr(), "Password: ")
	password, err := readWithoutEcho(cmd.Context(), int(in.Fd()))
	fmt.Fprintln(cmd.ErrOrStderr())
	if err != nil {
		return fmt.Errorf("cannot read the password: %w", err)
	}
	return join(password)
}

// readWithoutEcho reads a line with the terminal's echo off, and turns it on again even
// if ctx ends first.
func readWithoutEcho(ctx context.Context, fd int) (string, error) {
	before, err := term.GetState(fd)
	if err != nil {
		return "", err
	}
	var line []byte
	done := make(chan error, 1)
	go func() {
		var err error
		line, err = term.ReadPassword(fd)
		done <- err
	}()
	select {
	case err := <-done:
		return string(line), err
	case <-ctx.Done():
		return "", errors.Join(context.Cause(ctx), term.Restore(fd, before))
	}
}
