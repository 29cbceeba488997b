package script

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/input/bot"
	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// A town is a world with scripts, and its owner ann. The clock is real, since the watcher of files needs it.
type town struct {
	*testing.T
	ctx     context.Context
	dir     string
	server  *server.Server
	scripts *Folder
	ann     *bot.Bot
}

func newTown(t *testing.T) *town {
	t.Parallel()
	return openTown(t, t.TempDir())
}

func openTown(t *testing.T, dir string) *town {
	w := &town{T: t, ctx: livetest.Patient(t), dir: dir, server: livetest.Open(t, server.Config{Dir: dir})}
	w.ann = w.join("ann")
	w.scripts = Host(w.server, nil)
	t.Cleanup(w.scripts.Close)
	return w
}

func (w *town) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

func (w *town) join(name string) *bot.Bot {
	b, err := bot.Join(w.ctx, w.server.Pipe, bot.Config{Name: name})
	w.must(err)
	w.Cleanup(b.Close)
	return b
}

func (w *town) write(name, source string) (path string) {
	path = filepath.Join(w.dir, "scripts", name)
	w.must(os.MkdirAll(filepath.Dir(path), 0o777))
	w.must(os.WriteFile(path, []byte(source), 0o666))
	return path
}

// hear waits until ann is told a line that contains a text, and returns the line.
func (w *town) hear(part string) string {
	w.Helper()
	var heard []string
	for event := range w.ann.Events(w.ctx) {
		if chat, ok := event.(world.Chat); ok && chat.From != world.Self {
			if heard = append(heard, chat.Text); strings.Contains(chat.Text, part) {
				return chat.Text
			}
		}
	}
	w.Fatalf("heard %q, and not %q", heard, part)
	return ""
}

func (w *town) say(line, reply string) {
	w.Helper()
	w.must(w.ann.Say(w.ctx, line))
	w.hear(reply)
}

const counter = `
def on_start():
    talk(say = "ready")
def on_talk(event):
    if event.text == "ping":
        state["n"] = state.get("n", 0) + 1
        talk(say = "pong %s %d" % (event.sender, state["n"]))
        wait(ticks = 1)
`

func TestAScriptLivesInItsWorld(t *testing.T) {
	w := newTown(t)
	w.write("echo.star", counter)
	w.hear("ready")
	if o, _ := w.ann.Player("echo"); o.Kind != world.KindScripted || o.Flags.Has(world.Admin) {
		t.Errorf("the script is %+v", o)
	}
	w.say("ping", "pong ann 1")

	w.write("echo.star", counter+"\ndef broken(:\n")
	w.hear("was not reloaded, and runs as before: echo.star:10:")
	w.say("ping", "pong ann 2")
	w.write("echo.star", strings.Replace(counter, "pong", "PONG", 1))
	w.hear("ready")
	w.say("ping", "PONG ann 3")

	w.say("/scripts stop echo", "Stopped echo.")
	w.say("/scripts", "echo: stopped")
	w.say("/scripts start ECHO", "ready")
	w.say("ping", "PONG ann 4")

	w.scripts.Close()
	w.must(w.server.Close())
	w = openTown(t, w.dir)
	w.hear("ready")
	w.say("ping", "PONG ann 5")
	w.must(os.Remove(filepath.Join(w.dir, "scripts", "echo.star")))
	w.must(w.ann.WaitUntil(w.ctx, func(world.View) bool { _, there := w.ann.Player("echo"); return !there }))
}

func TestAnErrorStopsThatScriptAlone(t *testing.T) {
	w := newTown(t)
	w.write("echo.star", counter)
	w.hear("ready")
	for _, c := range []struct{ body, want string }{
		{"while True: pass", "bad.star:3:"},
		{"1 // 0", "bad.star:3:7: floored division by zero"},
		{`place(x = 1, y = 1, block = "wal")`, `bad.star:3:10: place: unknown block "wal"`},
		{`paste(x = 1, y = 1, File = "a.6cf")`, "a script has no files"},
		{`fail(command(line = "/lock").message)`, "Only an operator can use /lock"},
		{`fail(look(name = "nobody").x)`, "the operation failed, so its reply has no .x"},
		{"seen.append(1)", "keep what does in state"},
		{`state["f"] = on_start`, "bad.star:2:1: after on_start, state holds a function"},
		{`state["s"] = "x" * 300000`, "state is larger than"},
		{"print('caf\xe9')", "bad.star:3: the text is not UTF-8"},
		{"pass\non_start = None", "bad.star has no handler"},
		{"pass\ndef on_tlak(event): pass", "bad.star:4:1: there is no such handler"},
		{"pass\ntalk(say = 'hi')", "bad.star:4:5: talk: operations belong in a handler"},
	} {
		w.write("bad.star", "seen = []\ndef on_start():\n    "+c.body+"\n")
		if line := w.hear("The script bad has stopped: "); !strings.Contains(line, c.want) {
			t.Errorf("%s: got %q, want %q", c.body, line, c.want)
		}
	}
	w.say("ping", "pong ann 1")
}

func TestRunEndsWhenTheScriptLeaves(t *testing.T) {
	w := newTown(t)
	path := filepath.Join(t.TempDir(), "mason.star")
	w.must(os.WriteFile(path, []byte(`
def on_start():
    place(x = 1, y = 0, block = "wall", pushium = {"color": 4})
    place(x = 0, y = 5, contains = look(x = 0, y = 0, w = 3).cells)
    state["blocked"] = move(dir = "east").message
    state["others"] = [p.name for p in players()]
def on_tick():
    leave()
`), 0o666))
	s, err := Load(path)
	w.must(err)
	w.must(s.Run(w.ctx, w.join("mason"), Config{StateFile: path + ".state"}))
	w.must(w.ann.WaitUntil(w.ctx, func(v world.View) bool { cell, _ := v.Cell(world.Pt(1, 5)); return cell.Pushium.Color == 4 }))
	want := `{"blocked": "moving east from (0, 0): the way is blocked", "others": ["ann",], }` + "\n"
	if got, err := os.ReadFile(path + ".state"); string(got) != want {
		t.Errorf("the state is %s, %v", got, err)
	}
}

func FuzzStateIsReadAsItWasWritten(f *testing.F) {
	f.Add(`{1: (2,), "é": [None, True, 1.5, float("-inf"), 1 << 80, b"\xff"], (1, 2): set([3]), "r": record(x = {}), "half": "é"[:1]}`)
	f.Add("{")
	f.Fuzz(func(t *testing.T, source string) {
		file := &stateFile{path: "a.state", current: source}
		dict, err := file.decode(t.Context())
		if err != nil || file.encode(dict) != nil {
			return
		}
		first := file.current
		if dict, err = file.decode(t.Context()); err != nil || file.encode(dict) != nil || file.current != first && !strings.Contains(first, "\uFFFD") {
			t.Errorf("%s became %s, %v", first, file.current, err)
		}
	})
}

// starterTown is a town in the starter world, with one of the example scripts.
func starterTown(t *testing.T, name string) *town {
	t.Parallel()
	dir := t.TempDir()
	chunks, spawn := assets.Starter()
	source, err := os.ReadFile("../../../examples/scripts/" + name + ".star")
	if err == nil {
		err = store.Write(dir, store.Settings{Spawn: spawn}, chunks)
	}
	if err != nil {
		t.Fatal(err)
	}
	w := openTown(t, dir)
	w.write(name+".star", string(source))
	w.must(w.ann.WaitUntil(w.ctx, func(world.View) bool { _, there := w.ann.Player(name); return there }))
	return w
}

func TestTheGuide(t *testing.T) {
	w := starterTown(t, "guide")
	w.hear("Welcome, ann!")
	w.say("tour", "This plate opens the door")
}

func TestTheDoorman(t *testing.T) {
	w := starterTown(t, "doorman")
	w.say("/msg doorman please", "not the password")
	w.say("/msg doorman swordfish", "guest number 1")
	w.must(w.ann.WaitUntil(w.ctx, func(v world.View) bool { door, _ := v.Cell(world.Pt(-13, 0)); return door.Open() }))
}

func TestTag(t *testing.T) {
	w := starterTown(t, "tag")
	w.say("tag", "tag tags ann")
	w.say("score", "Tags: tag 1")
}
