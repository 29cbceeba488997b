package viewer

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
)

// A replayTest is a replay on a clock of the test's own. In the recording, which is
// 100 seconds long, ann walks east a cell a second, and bob says the time every ten.
type replayTest struct {
	*testing.T
	*Viewer
	now time.Time
}

func newReplayTest(t *testing.T) *replayTest {
	var file bytes.Buffer
	w, err := recording.NewWriter(&file)
	for now := world.Tick(0); now <= 100*second && err == nil; now++ {
		view := &world.Snapshot{Time: now, Land: map[world.ChunkPos]*world.Chunk{{}: {}}, Cast: map[world.ID]world.Object{
			world.Self: {ID: world.Self, Name: "ann", Flags: world.PlayerFlags, At: world.Pt(int(now/second), 5)},
			2:          {ID: 2, Name: "bob", Flags: world.PlayerFlags, At: world.Pt(3, 8)},
		}}
		var events []world.Event
		if now%(10*second) == 1 {
			events = append(events, world.Chat{From: 2, Name: "bob", Text: "it is " + formatTime(now)})
		}
		err = w.Add(view, events)
	}
	if err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	playback, err := recording.NewPlayback(bytes.NewReader(file.Bytes()))
	if err != nil {
		t.Fatal(err)
	}
	s := &replayTest{T: t, now: time.Now()}
	s.Viewer, err = Replay(t.Context(), tui.Options{Settings: config.Default(), Clock: s}, playback)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { playback.Close(); s.ui.Close() })
	s.expect()
	return s
}

func (s *replayTest) Now() time.Time                       { return s.now }
func (s *replayTest) After(time.Duration) <-chan time.Time { return nil }

// expect draws a frame, and checks for each text, or its absence if it starts with "!".
func (s *replayTest) expect(texts ...string) {
	s.Helper()
	var frame term.Frame
	if _, err := s.ui.Frame(frame.Clear(world.Pt(80, 24)), s.Viewer, s.now); err != nil {
		s.Fatal(err)
	}
	for _, text := range texts {
		if text, unwanted := strings.CutPrefix(text, "!"); strings.Contains(frame.String(), text) == unwanted {
			s.Fatalf("want %q, and the screen is\n%s", texts, frame.String())
		}
	}
}

func (s *replayTest) wait(seconds int) *replayTest {
	for range seconds {
		s.now = s.now.Add(time.Second)
		s.expect()
	}
	return s
}

func (s *replayTest) send(events ...tcell.Event) *replayTest {
	for _, event := range events {
		if err := s.ui.Handle(s.Viewer, event); err != nil {
			s.Fatal(err)
		}
		s.expect()
	}
	return s
}

func (s *replayTest) typed(keys string) *replayTest {
	for _, r := range keys {
		s.send(tcell.NewEventKey(tcell.KeyRune, r, 0))
	}
	return s
}

func TestReplayKeepsTime(t *testing.T) {
	s := newReplayTest(t)
	s.wait(2).expect(" replay ", " 0:02 ", " 1:40", "2, 5  following ann", "<bob> it is 0:00")
	s.typed(" ").wait(5).expect("paused  tick 60 ")
	s.typed("]]][").expect("tick 62 ")
	s.typed("++ ").wait(3).expect("speed 4", " 0:14 ", "it is 0:10")
	s.typed("---").wait(2).expect("speed 0.5", " 0:15 ")
	s.typed("++++++++++").wait(2).expect("speed 64", "paused  tick 3000")
	s.typed(" ").expect(" replay ", " 0:00 ")
}

func TestReplaySeeks(t *testing.T) {
	s := newReplayTest(t)
	s.typed(" 5").expect("tick 1500", "50, 5", "!it is")
	s.typed("..,").expect("tick 1650")
	s.typed("t").expect("it is 0:00", "it is 0:50", "!it is 1:00")
	s.typed("t<").expect("tick 0 ")
	s.typed(">>").expect("tick 3000")
	s.send(tcell.NewEventMouse(6, 22, tcell.Button1, 0)).expect("tick 0 ")
	s.send(tcell.NewEventMouse(79, 3, tcell.Button1, 0)).expect("tick 3000") // the drag has left the bar
}

func TestReplayCamera(t *testing.T) {
	s := newReplayTest(t)
	tab := tcell.NewEventKey(tcell.KeyTab, 0, 0)
	s.send(tab).expect("3, 8  following bob")
	s.typed("ddw").wait(1).expect("7, 6  free camera")
	s.send(tcell.NewEventMouse(20, 10, tcell.Button1, 0), tcell.NewEventMouse(30, 8, tcell.Button1, 0)).expect("2, 8  free camera")
	s.send(tab).wait(1).expect("2, 5  following ann")
	s.typed("f").wait(1).expect("2, 5  free camera")
	s.typed("?").expect("Help", "step one tick back", "follow the next player")
	if s.typed("qq"); s.ui.Context().Err() == nil {
		t.Error("q did not quit")
	}
}
