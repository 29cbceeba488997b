//go:build unix

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/px64/px64/internal/shareddata"
)

func TestWhatIsBuiltOnTheFirstRunIsThereOnTheNext(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	p := play(t, home)
	p.sees("Arrows walk", "☻")
	p.press("iiiT kept")
	p.sees("k e p t")
	p.quit()
	play(t, home).sees("kept", "Arrows walk")
}

func TestAStillScreenWritesNothing(t *testing.T) {
	t.Parallel()
	p := play(t, t.TempDir(), "--world", "empty")
	p.AwaitGone(t, "░")
	shown, written := p.String(), p.Written()
	time.Sleep(1200 * time.Millisecond) // the status line is drawn again each second
	const question = len("\x1b[5n")     // which may follow the last frame in a read of its own
	if p.String() == shown && p.Written() > written+question {
		t.Errorf("wrote %d bytes and changed nothing", p.Written()-written)
	}
	if rewinds := regexp.MustCompile(`\d+ rewinds? *`); rewinds.ReplaceAllString(p.String(), "") != rewinds.ReplaceAllString(shown, "") {
		t.Errorf("the screen changed from\n%sto\n%s", shown, p)
	}
}

func TestSignalsRestoreTheTerminalAndSave(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	for keys, signal := range map[string]syscall.Signal{"iT#1": syscall.SIGTERM, "iiT#2": syscall.SIGHUP, "iiiT#3": syscall.SIGQUIT} {
		p := play(t, home, "--world", "w")
		p.press(keys)
		p.sees("# " + keys[len(keys)-1:])
		must(t, p.cmd.Process.Signal(signal))
		p.expectCleanExit()
	}
	play(t, home, "--world", "w").sees("# 1", "# 2", "# 3")
}

func TestResizeAndSuspend(t *testing.T) {
	t.Parallel()
	p := play(t, t.TempDir())
	p.resize(160, 50)
	p.sees("CROSSING", "overhaul rules")
	p.resize(3, 1)
	p.press("d")
	p.sees(" 1,")
	p.resize(80, 24)
	p.sees("? help")
	// With no shell to resume it the system does not stop the game, but it
	// gives the terminal up and takes it back all the same.
	p.Resize(80, 24)
	p.press("\x1a")
	p.sees("? help")
	p.press("d")
	p.sees(" 2, 0 ")
	p.quit()
}

func TestThePlateOf2011OpensItsDoor(t *testing.T) {
	t.Parallel()
	p := play(t, t.TempDir(), "play", "--world", shareddata.Copy(t, "data/world-2011"), "--rules", "overhaul")
	p.sees("• ──────┐", "→───────┐")
	// The cursor travels with the player, and the door is 8 east and 4 south of the plate.
	p.press("aaaaLllllkkkkz")
	p.sees(" -4, 0 ", " 4, 4 ")
	p.press("s")
	p.sees(" -4, 1 ", " 4, 5 ", "door   open")
}

func TestAnXORFromTheLibraryToAServerByKeyboardAlone(t *testing.T) {
	t.Parallel()
	home, address := t.TempDir(), serve(t)
	p := play(t, home, "--world", "bench")
	const input, gate = "○ →───┬─┐", "└─→─────Q"

	p.press("Bx")
	p.sees("but not both")
	p.press("\r \x1b[27u")
	p.sees(input, gate)

	p.press("l.Llk.dd") // probe input A and the output, and stand on A
	p.Until(t, "both probes to trace a charge", func() bool {
		return regexp.MustCompile(`1 A .*▄ 15\n 2 Q .*▄ 13\n`).MatchString(p.String())
	})
	p.press(">aaJjjiu")
	p.AwaitGone(t, "Q")
	p.press("U")
	p.sees(input, gate)

	p.press("v Llllkkk")
	p.sees("Selected 9x4")
	p.press("\x13mine\r")
	p.sees("Saved ")
	if _, err := os.Stat(filepath.Join(home, "blueprints", "mine.6cf")); err != nil {
		t.Fatal(err)
	}

	p.press("/join " + address + "\r")
	p.sees("Joined " + address)
	p.press("Bm\rr \x1b[27u")
	p.AwaitGone(t, "Paste")
	play(t, t.TempDir(), "play", address).sees("○     ○", "↓     ↓", "│   ┌─┤", "└───↓─┘")
	p.quit()
}

func TestTwoPlayersOnOneServer(t *testing.T) {
	t.Parallel()
	address := serve(t)
	ann, bob := play(t, t.TempDir(), "play", address, "--name", "ann"), play(t, t.TempDir(), "play", "--name", "bob", address)
	ann.press("sssd")
	bob.sees("ann", "2 here")
	ann.press("0 thello [red]bob\r") // pushium, to her east
	bob.sees("☻ ■", "<ann> hello [red]bob")
	bob.press("\t")
	bob.sees("at 1, 3")
	ann.press("dd")
	ann.sees(" 3, 3 ")
	bob.sees("at 3, 3")
	bob.press("\r") // choosing her starts a private message
	bob.sees("/msg ann")
	bob.press("\x15pushed?\r")
	ann.sees("<bob> pushed?")
	bob.Until(t, "the pushium to have moved", func() bool { text, _, _ := bob.At(48, 14); return text == "■" })
	ann.quit()
	bob.AwaitGone(t, "2 here")
}

func TestWhatCannotStartSaysWhy(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	out, err := command(t, home).CombinedOutput()
	if files, _ := os.ReadDir(home); err == nil || !strings.Contains(string(out), "needs a terminal") || len(files) > 0 {
		t.Errorf("with no terminal: %v, %q, and %d files", err, out, len(files))
	}

	must(t, os.WriteFile(filepath.Join(home, "file"), nil, 0o666))
	for want, test := range map[string]struct {
		status int
		args   string
	}{
		"cannot join":  {1, "play 127.0.0.1:1"},
		"file":         {1, "--world file"},
		"but not both": {2, "play 127.0.0.1:1 --world w"},
		"1 to 20":      {2, "--name="},
	} {
		p := launch(t, command(t, home, strings.Fields(test.args)...), 80, 24)
		_ = p.cmd.Wait() // the status is checked
		if said := fmt.Sprint(p.cmd.Stderr); p.cmd.ProcessState.ExitCode() != test.status || !strings.Contains(said, want) {
			t.Errorf("px64 %s: %v, %q; want status %d and %q", test.args, p.cmd.ProcessState, said, test.status, want)
		}
	}
}
