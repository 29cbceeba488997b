package viewer

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

const (
	second = world.TicksPerSecond
	// A replay's speed is a power of two between these.
	slowest, fastest = 1.0 / 8, 64
	// maxAudibleSpeed is the speed above which sounds are left out.
	maxAudibleSpeed = 2
	// maxFrameTime limits how far one frame advances, in case the program was suspended.
	maxFrameTime = time.Second
)

// A replay is the source that plays a recording.
type replay struct {
	ui       *tui.UI
	playback *recording.Playback

	position float64 // in ticks; the playback gets there at the next advance
	sought   bool    // position was set by seek
	speed    float64
	paused   bool
	last     time.Time // of the last advance

	frame      client.Frame
	freeCamera bool
}

// Replay returns a viewer that plays a recording from its start. It ends when ctx does.
func Replay(ctx context.Context, options tui.Options, playback *recording.Playback) (*Viewer, error) {
	u, err := tui.New(ctx, options)
	if err != nil {
		return nil, err
	}
	r := &replay{ui: u, playback: playback, speed: 1, frame: client.Frame{Following: world.Self}}
	r.loadChat(u.Clock.Now())
	if playback.Truncated() {
		u.Messages.Log("This recording was cut short. It plays up to the cut.")
	}
	return newViewer(u, r), nil
}

// loadChat replaces the chat with what had been said by the playback's tick, as if it arrived at a time.
func (r *replay) loadChat(at time.Time) {
	r.ui.Messages.Chat = ui.Chat{}
	for _, line := range r.playback.Chat() {
		r.ui.Messages.Chat.AddEvent(line, at)
	}
}

func (r *replay) advance(now time.Time) (_ client.Frame, events []world.Event, next time.Time, err error) {
	if !r.paused && !r.last.IsZero() {
		r.position += min(now.Sub(r.last), maxFrameTime).Seconds() * second * r.speed
	}
	if end := float64(r.playback.Last()); r.position >= end {
		r.position, r.paused = end, true
	}
	if r.last = (time.Time{}); !r.paused {
		r.last, next = now, now.Add(time.Second/second)
	}

	if r.sought {
		r.sought, err = false, r.playback.Seek(r.now())
		r.loadChat(now.Add(-time.Hour)) // old enough to show only in the scrollback
	} else if events, err = r.playback.Advance(r.now()); r.speed > maxAudibleSpeed && !r.paused {
		events = slices.DeleteFunc(events, func(e world.Event) bool { _, is := e.(world.Sound); return is })
	}
	r.frame.View = r.playback.View()
	r.follow(0)
	return r.frame, events, next, err
}

func (r *replay) changed() <-chan struct{} { return nil }
func (r *replay) resize(world.Point)       {}

// follow also takes a step of 0, which keeps the camera on its player or, if that
// one has left, finds another.
func (r *replay) follow(step int) {
	r.freeCamera = r.freeCamera && step == 0
	var players []world.Object
	for o := range r.frame.Objects() {
		if o.ID == world.Self { // whoever made the recording comes first
			players = slices.Insert(players, 0, o)
		} else if o.Flags.Has(world.Listed) {
			players = append(players, o)
		}
	}
	n := len(players)
	i := slices.IndexFunc(players, func(o world.Object) bool { return o.ID == r.frame.Following })
	if i < 0 {
		i, step = 0, min(step, 0)
	}
	r.frame.Following, r.frame.Players = world.System, n
	if n > 0 && !r.freeCamera {
		o := players[(i+step+n)%n]
		r.frame.Following, r.frame.Camera = o.ID, o.At
	}
}

func (r *replay) pan(by world.Point) { r.freeCamera, r.frame.Camera = true, r.frame.Camera.Add(by) }

func (r *replay) seek(to world.Tick) {
	r.position, r.sought, r.last = float64(min(max(to, 0), r.playback.Last())), true, time.Time{}
}

func (r *replay) now() world.Tick { return world.Tick(r.position) }

func (r *replay) togglePause() {
	if r.paused && r.now() == r.playback.Last() {
		r.seek(0)
	}
	r.paused = !r.paused
}

func (r *replay) controls() []control {
	skip := func(by world.Tick) func() { return func() { r.seek(r.now() + by) } }
	controls := []control{
		{keymap.Step, nil, "step one tick", "", func() { r.position, r.paused = float64(r.now()+1), true }},
		{keymap.StepBack, nil, "step one tick back", "", func() { r.seek(r.now() - 1); r.paused = true }},
		{keymap.Faster, nil, "faster", "", func() { r.speed = min(r.speed*2, fastest) }},
		{keymap.Slower, nil, "slower", "", func() { r.speed = max(r.speed/2, slowest) }},
		{"", []string{"."}, "5 seconds on", "", skip(5 * second)},
		{"", []string{","}, "5 seconds back", "", skip(-5 * second)},
		{"", []string{">", "pgdn"}, "a minute on", "", skip(60 * second)},
		{"", []string{"<", "pgup"}, "a minute back", "", skip(-60 * second)},
		{"", []string{"home"}, "to the start", "", func() { r.seek(0) }},
		{"", []string{"end"}, "to the end", "", func() { r.seek(r.playback.Last()) }},
		{"", []string{"0-9"}, "to 0% ... 90%", "", nil}, // for the help: no key has this name
		{keymap.Chat, nil, "the chat so far", "", func() { r.ui.Panels.Open(r.ui.Messages.Chat.Scrollback()) }},
		{keymap.Pause, []string{"space"}, "pause, or play", "pause", r.togglePause},
	}
	for tenths := range 10 {
		controls = append(controls, control{keys: []string{strconv.Itoa(tenths)}, do: func() {
			r.seek(r.playback.Last() * world.Tick(tenths) / 10)
		}})
	}
	return controls
}

func (r *replay) drawBars(c term.Canvas) (int, ui.Line) {
	w, h := c.Size()
	bar := c.Row(h - 1)
	bar.Fill(term.PanelBg)
	start, length := r.track(w)
	bar.Print(start-1-len(formatTime(r.now())), 0, formatTime(r.now()), ui.Strong)
	bar.Print(start+length+1, 0, formatTime(r.playback.Last()), ui.Plain)
	knob := int(r.now() * world.Tick(length-1) / max(r.playback.Last(), 1))
	for x := range length {
		switch {
		case x < knob:
			bar.Set(start+x, 0, '═', ui.Plain.WithFg(term.LightCyan))
		case x == knob:
			bar.Set(start+x, 0, '█', ui.Strong)
		default:
			bar.Set(start+x, 0, '─', ui.Dim)
		}
	}

	status := ui.Line{}.Add(" replay ", ui.Good.Reversed())
	if r.paused {
		status = ui.Line{}.Add(" paused ", ui.Accent.Reversed()).Add(fmt.Sprintf(" tick %d ", r.now()), ui.Plain)
	}
	if r.speed != 1 {
		status = status.Add(fmt.Sprintf(" speed %g ", r.speed), ui.Accent)
	}
	return 1, status
}

// track returns the columns of the progress bar, which lies between the two times.
func (r *replay) track(width int) (start, length int) {
	start = len(formatTime(r.playback.Last())) + 2
	return start, max(width-2*start, 2)
}

func (r *replay) click(x, width int) {
	start, length := r.track(width)
	// Rounding up puts the knob under the mouse.
	r.seek((world.Tick(x-start)*r.playback.Last() + world.Tick(length-2)) / world.Tick(length-1))
}

// formatTime writes a tick as minutes and seconds, with hours if there are any.
func formatTime(t world.Tick) string {
	s := t / second
	if s < 3600 {
		return fmt.Sprintf("%d:%02d", s/60, s%60)
	}
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}
