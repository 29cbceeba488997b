//go:build unix

package e2e

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/px64/px64/internal/termtest"
)

// An sshServer is px64 serve --ssh, and a folder for the files of OpenSSH clients.
type sshServer struct {
	t         testing.TB
	cmd       *exec.Cmd
	console   io.Writer
	dir, port string
}

func serveSSH(t testing.TB, args ...string) *sshServer {
	t.Helper()
	for _, program := range []string{"ssh", "ssh-keygen"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip("this test needs the OpenSSH client:", err)
		}
	}
	s := &sshServer{t: t, dir: t.TempDir()}
	s.cmd = command(t, t.TempDir(), append([]string{"serve", "--world", "w", "--listen", "127.0.0.1:0", "--ssh", "127.0.0.1:0"}, args...)...)
	out, err := s.cmd.StdoutPipe()
	must(t, err)
	s.console, err = s.cmd.StdinPipe()
	must(t, err)
	must(t, s.cmd.Start())
	t.Cleanup(func() { _ = s.cmd.Wait() }) // the test's context has killed it
	var sshAddr, addr string
	_, err = fmt.Fscanf(bufio.NewReader(out), "ssh on %s\nlistening on %s\n", &sshAddr, &addr)
	must(t, err)
	_, s.port, err = net.SplitHostPort(sshAddr)
	must(t, err)
	return s
}

// newKey makes a key, and returns the options that make ssh use it.
func (s *sshServer) newKey(name string) []string {
	file := filepath.Join(s.dir, name)
	must(s.t, exec.Command("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", file).Run())
	return []string{"-i", file}
}

// ssh prepares a client that uses no settings, keys or agent but the test's own.
func (s *sshServer) ssh(termName string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(s.t.Context(), "ssh", append([]string{
		"-F", "/dev/null", "-p", s.port, "-o", "IdentityAgent=none", "-o", "IdentityFile=none", "-o", "LogLevel=ERROR",
		"-o", "UserKnownHostsFile=" + filepath.Join(s.dir, "known_hosts"), "-o", "GlobalKnownHostsFile=/dev/null", "-o", "StrictHostKeyChecking=accept-new",
	}, args...)...)
	cmd.Env = []string{"HOME=" + s.dir, "TERM=" + termName}
	return cmd
}

// connect runs ssh in a terminal of 80 by 24.
func (s *sshServer) connect(name string, options ...string) *player {
	p := launch(s.t, s.ssh("never-heard-of", append(options, "-l", name, "127.0.0.1")...), 80, 24)
	go io.Copy(p.Screen, p.keyboard)
	return p
}

// expectEnd checks that ssh fails with a reason, and leaves the terminal as it found it.
func (p *player) expectEnd(reason string) {
	p.t.Helper()
	if err := p.cmd.Wait(); p.cmd.ProcessState.ExitCode() != 1 || !strings.Contains(fmt.Sprint(p.cmd.Stderr), reason) {
		p.t.Errorf("ssh ended with %v and %q, want status 1 and %q", err, p.cmd.Stderr, reason)
	}
	p.Until(p.t, "the terminal to be restored", p.Restored)
}

func TestGuestsPlayBySSH(t *testing.T) {
	t.Parallel()
	s := serveSSH(t)
	key := s.newKey("ann")
	ann := s.connect("ann", key...)
	ann.sees("private link")
	ann.press("\x1ad") // Ctrl-Z, and a step
	ann.sees(" 1, 0 ")
	ann.quit()

	stranger := s.connect("ann")
	stranger.sees("private link", "ann2")
	ann = s.connect("ann", key...)
	ann.sees("2 here")
	ann.press("thello\r")
	stranger.sees("<ann> hello")
	ann.resize(160, 50)
	ann.sees("overhaul rules")
	stranger.quit()
	ann.sees("ann2 left")

	odd := s.connect("\u202eb\u00e9a" + strings.Repeat("x", 1000))
	ann.sees("béa" + strings.Repeat("x", 17) + " joined")
	fmt.Fprintln(s.console, "ban ann")
	ann.expectEnd("anned")
	s.connect("amy", key...).expectEnd("You are banned")

	must(t, s.cmd.Process.Signal(syscall.SIGTERM))
	odd.expectEnd("server is stopping")
	must(t, s.cmd.Wait())
}

func TestAGuestIsAskedForThePassword(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "password")
	must(t, os.WriteFile(file, []byte("secret\n"), 0o600))
	s := serveSSH(t, "--password-file", file)
	ann := s.connect("ann")
	ann.sees("asks for a password")
	ann.press("guess\r")
	ann.sees("did not accept")
	ann.press("secret\r")
	ann.sees("private link")

	bob := s.connect("bob")
	bob.sees("asks for a password")
	must(t, s.cmd.Process.Signal(syscall.SIGTERM))
	bob.expectEnd("server is stopping")
}

func TestAGuestsTerminalIsAskedWhatItCanShow(t *testing.T) {
	t.Parallel()
	s := serveSSH(t)
	p := launch(t, s.ssh("xterm", "ann@127.0.0.1"), 80, 24)
	p.SetModel(termtest.Model{Identity: 1, TrueColor: true}, func(reply string) { _, _ = p.keyboard.WriteString(reply) })
	go io.Copy(p.Screen, p.keyboard)
	p.Until(t, "true colour", func() bool { _, fg, _ := p.At(1, 23); return strings.Contains(fg, "2;") })
	p.quit()
}

func TestOpenSSHIsToldWhyItIsRefused(t *testing.T) {
	t.Parallel()
	s := serveSSH(t)
	for want, args := range map[string][]string{
		"needs a terminal":         {"127.0.0.1"},
		"runs no commands":         {"127.0.0.1", "true"},
		"subsystem request failed": {"-s", "127.0.0.1", "sftp"},
		"stdio forwarding failed":  {"-W", "127.0.0.1:" + s.port, "127.0.0.1"},
		"port forwarding failed":   {"-N", "-o", "ExitOnForwardFailure=yes", "-R", "0:127.0.0.1:" + s.port, "127.0.0.1"},
		"no environment":           {"-o", "SetEnv=A=b", "127.0.0.1"},
	} {
		if out, err := s.ssh("xterm", args...).CombinedOutput(); err == nil || !strings.Contains(string(out), want) {
			t.Errorf("ssh %v gave %v and %q, want %q", args, err, out, want)
		}
	}
}
