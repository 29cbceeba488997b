package app

import (
	"bytes"
	"fmt"
	"go/parser"
	"go/token"
	"maps"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/internal/termtest"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// TestAGuestReachesNothingOnTheHost runs every key, slash command and menu entry in a game
// with no home, speaker or dialer. One that used any of those would panic.
func TestAGuestReachesNothingOnTheHost(t *testing.T) {
	s, host := livetest.Open(t, server.Config{}), t.TempDir()
	t.Chdir(host)
	for _, name := range []string{"HOME", "USERPROFILE", "PX64_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "TMPDIR", "PATH"} {
		t.Setenv(name, host)
	}
	must(t, edit.Folder(host).Save("part", assets.Library()[0].Blueprint, false))
	must(t, os.WriteFile("notes.txt", []byte("classified\n"), 0o666))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer listener.Close()
	go func() {
		if conn, err := listener.Accept(); err == nil {
			t.Error("the game dialled out")
			conn.Close()
		}
	}()
	before := filesIn(t, host)

	a, err := New(t.Context(), guestOptions(s, "ann"))
	must(t, err)
	defer func() { must(t, a.Close()) }()
	a.ui.Quit = func() {} // so that the game goes on after /quit
	try := func(what string, do func()) string {
		a.ui.Panels.CloseAll()
		a.ui.Messages.ClearNotice()
		a.ui.World.ShowMap = false
		do()
		screen := drawFrame(t, a, world.Pt(200, 24), time.Now())
		if strings.Contains(screen, "classified") || !maps.EqualFunc(before, filesIn(t, host), bytes.Equal) {
			t.Fatalf("%s used the host's files:\n%s", what, screen)
		}
		return screen
	}

	for _, c := range a.commandTable() {
		run := func(argument string) string {
			return try(c.name+" "+argument, func() { a.chat.submit(c.name + " " + argument) })
		}
		if c.name == "/forge" { // its answer comes later
			continue
		}
		run(listener.Addr().String())
		for _, path := range []string{"part", "part.6cf", "notes.txt", filepath.Join(host, "notes.txt")} {
			// The answer must not even tell whether the file exists.
			if got := run(path); a.toolbox.Clipboard != nil || strings.Contains(got, "Cannot read") || strings.Contains(run(path+"x"), "no such file") {
				t.Errorf("%s %s opened the file:\n%s", c.name, path, got)
			}
		}
		a.chat.completions(c.name + " ")
	}
	for _, action := range slices.Sorted(maps.Keys(a.handlers)) {
		if action != keymap.Redraw { // which needs a terminal
			try(string(action), func() {
				a.toolbox.SetTool(tools.Select) // so that there is something to save
				must(t, a.circuits.toggleProbe(world.Pt(9, 9)))
				_ = a.toolbox.Press(world.Pt(3, 3)) // it fails while an edit is being sent
				a.ui.Do(a.handlers[action])
				a.circuits.clearProbes()
			})
		}
	}
	for _, item := range menuItems(a.menuTable()) {
		if item.Do != nil {
			try(item.Label, item.Do)
		}
	}
}

func filesIn(t *testing.T, dir string) map[string][]byte {
	entries, err := os.ReadDir(dir)
	must(t, err)
	files := map[string][]byte{}
	for _, entry := range entries {
		files[entry.Name()], _ = os.ReadFile(filepath.Join(dir, entry.Name())) // a folder counts as empty
	}
	return files
}

// TestOnlyKnownFilesCanReachTheHost fails for a new way out of the game. Make sure that
// it is unavailable without the [Options] that a guest lacks, and then add it here.
func TestOnlyKnownFilesCanReachTheHost(t *testing.T) {
	known := map[string][]string{"os": {"challenges.go", "worlds.go"}, "net": {"share.go"}, "os/exec": nil, "net/http": nil, "syscall": nil}
	own, _ := filepath.Glob("*.go") // the patterns are valid
	shared, _ := filepath.Glob("../tui/*.go")
	for _, name := range append(own, shared...) {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		must(t, err)
		for _, spec := range file.Imports {
			if users, risky := known[strings.Trim(spec.Path.Value, `"`)]; risky && !slices.Contains(users, name) && !strings.HasSuffix(name, "_test.go") {
				t.Errorf("%s imports %s", name, spec.Path.Value)
			}
		}
	}
}

func TestAGuestsWorkIsLimited(t *testing.T) {
	t.Parallel()
	o := guestOptions(livetest.Open(t, server.Config{}), "ann")
	o.UI.Limits = tui.Limits{EditCells: 3, Gates: 2}
	g := begin(t, o)
	for i, keys := range []string{"v %sy", "v %sX", "v %sY", "O %s "} { // copy, cut, truth table and solid rectangle
		g.Type(fmt.Sprintf(keys, strings.Repeat("l", 3+i)))
		g.sees(fmt.Sprintf("%dx1 is too large", 4+i))
		g.Type(escape, escape)
	}
	g.Type("/forge w = a ^ b; x = a & b; y = b ^ c; z = a & c\r")
	g.sees("at most 2")

	o.UI.Limits = tui.Limits{Jobs: tui.NewJobQueue(0)}
	g = begin(t, o)
	g.Type("/forge y = a & b\r")
	g.sees("that a guest may use")
	g.Type("Y")
	g.sees("Select a circuit")
	g.Type("v l", "Y")
	g.sees("that a guest may use")
}

func TestAGuestsViewIsLimited(t *testing.T) {
	t.Parallel()
	o := guestOptions(livetest.Open(t, server.Config{}), "ann")
	o.UI.Limits, o.UI.Settings.Zoom, o.UI.Settings.Graphics = tui.Limits{PictureCells: 1000, MapCells: 5000}, 1, term.Kitty
	a, err := New(t.Context(), o)
	must(t, err)
	defer func() { must(t, a.Close()) }()
	terminal, err := term.New(termtest.NewTty(80, 24), term.Profile{Graphics: term.Kitty})
	must(t, err)
	defer terminal.Close()
	for _, limit := range []int{1000, 5000} {
		_, err := a.ui.Frame(terminal.Canvas(), a, time.Now())
		must(t, err)
		if size := a.ui.World.Area().Size(); size.X*size.Y > limit || size.X*size.Y < limit/4 {
			t.Errorf("with a limit of %d cells, the view is %v", limit, size)
		}
		a.ui.World.ShowMap = true
	}
}
