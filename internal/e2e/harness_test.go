//go:build unix

package e2e

import (
	"bufio"
	"bytes"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
	xterm "golang.org/x/term"

	_ "github.com/px64/px64/internal/cli" // so that a change to the program is a change to these tests
	"github.com/px64/px64/internal/termtest"
)

var binary string

func TestMain(m *testing.M) {
	if flag.Parse(); testing.Short() {
		fmt.Println("skipped under -short: these tests build the program, and -race does not reach into it")
		return
	}
	dir, err := os.MkdirTemp("", "px64-e2e")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	binary = filepath.Join(dir, "px64")
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", binary, "../..").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("build px64: %v\n%s", err, out))
	}
	m.Run()
}

// command prepares px64 to run with a home of its own, and no way to play sound.
func command(t testing.TB, home string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), binary, args...)
	cmd.Dir = home
	cmd.Env = []string{
		"HOME=" + home, "PX64_HOME=" + home, "PULSE_SERVER=" + filepath.Join(home, "silence"),
		"TERM=xterm-256color", "COLORTERM=truecolor", "LANG=C.UTF-8",
	}
	return cmd
}

// A player is px64 in a pseudo-terminal.
type player struct {
	*termtest.Screen
	t           testing.TB
	cmd         *exec.Cmd
	keyboard    *os.File
	tty         *os.File
	modesBefore *xterm.State // the terminal's modes before the game
}

// launch starts px64 in a window. Nothing reads its output yet.
func launch(t testing.TB, cmd *exec.Cmd, w, h int) *player {
	t.Helper()
	keyboard, tty, err := pty.Open()
	must(t, err)
	t.Cleanup(func() { keyboard.Close(); tty.Close() })
	p := &player{Screen: termtest.NewScreen(w, h), t: t, cmd: cmd, keyboard: keyboard, tty: tty}
	p.resize(w, h)
	p.modesBefore, err = xterm.GetState(int(keyboard.Fd()))
	must(t, err)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = tty, tty, new(bytes.Buffer)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	must(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it
	return p
}

// play starts px64 at 80 by 24, and waits for its first frame.
func play(t testing.TB, home string, args ...string) *player {
	t.Helper()
	p := launch(t, command(t, home, args...), 80, 24)
	go io.Copy(p.Screen, p.keyboard)
	p.sees("? help")
	return p
}

func (p *player) resize(w, h int) {
	p.Resize(w, h)
	must(p.t, pty.Setsize(p.keyboard, &pty.Winsize{Cols: uint16(w), Rows: uint16(h)}))
}

func (p *player) press(keys string) {
	_, err := p.keyboard.WriteString(keys)
	must(p.t, err)
}

func (p *player) sees(texts ...string) {
	p.t.Helper()
	p.Await(p.t, texts...)
}

// expectCleanExit checks that the game exits cleanly, and leaves the terminal as it found it.
func (p *player) expectCleanExit() {
	p.t.Helper()
	if err := p.cmd.Wait(); err != nil {
		p.t.Fatalf("px64 ended with %v: %s", err, p.cmd.Stderr)
	}
	p.Until(p.t, "the terminal to be restored", p.Restored)
	if now, err := xterm.GetState(int(p.keyboard.Fd())); err == nil && *now != *p.modesBefore {
		p.t.Error("the terminal was left raw")
	}
}

func (p *player) quit() {
	p.t.Helper()
	p.press("\x03")
	p.expectCleanExit()
}

// serve starts px64 serve on an empty world, and returns its address.
func serve(t testing.TB) string {
	t.Helper()
	cmd := command(t, t.TempDir(), "serve", "--world", "served", "--listen", "127.0.0.1:0")
	out, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it
	line, err := bufio.NewReader(out).ReadString('\n')
	must(t, err)
	return strings.TrimSpace(strings.TrimPrefix(line, "listening on "))
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
