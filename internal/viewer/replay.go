package viewer

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

const (
	second = world.TicksPerSecond
	// A replay's speed is a power of two between these.
	slowest, fastest = 1.0 / 8, 64
	// fastestHeard is the speed above which sounds would be only noise.
	fastestHeard = 2
	// longestGap is the most time that one frame accounts for. Any more was a suspension.
	longestGap = time.Second
)

// A replay is a show that plays a recording.
type replay struct {
	viewer *Viewer
	player *recording.Player

	position float64 // in ticks; it runs ahead of the player until the next advance
	jumped   bool    // it got there by a seek
	speed    float64
	paused   bool
	last     time.Time // of the last advance

	scene scene
	free  bool
}

// Replay returns a viewer that plays a recording from its start.
func Replay(settings config.Settings, player *recording.Player) (*Viewer, error) {
	v, err := newViewer(settings)
	if err != nil {
		return nil, err
	}
	now := time.Now()
	for _, line := range player.Chat() {
		v.chat.AddEvent(line, now)
	}
	if player.Cut() {
		v.note(now, "This recording was cut short. It plays up to the cut.")
	}
	return v.present(&replay{viewer: v, player: player, speed: 1, scene: scene{following: world.Self}}), nil
}

func (r *replay) advance(now time.Time, _ world.Point) (_ scene, events []world.Event, err error) {
	if !r.paused && !r.last.IsZero() {
		r.position += min(now.Sub(r.last), longestGap).Seconds() * second * r.speed
	}
	if end := float64(r.player.Last()); r.position >= end {
		r.position, r.paused = end, true
	}
	if r.last = now; r.paused {
		r.last = time.Time{}
	}

	if r.jumped {
		err = r.player.Seek(world.Tick(r.position))
		r.jumped, r.viewer.chat = false, ui.Chat{}
		for _, line := range r.player.Chat() {
			r.viewer.chat.AddEvent(line, now.Add(-time.Hour)) // to scroll back to, and not to show
		}
	} else if events, err = r.player.Advance(world.Tick(r.position)); r.speed > fastestHeard && !r.paused {
		events = slices.DeleteFunc(events, func(e world.Event) bool { _, is := e.(world.Sound); return is })
	}
	r.scene.View = r.player.View()
	r.follow(0)
	return r.scene, events, err
}

func (r *replay) changed() <-chan struct{} { return nil }

func (r *replay) wake() time.Duration {
	if r.paused {
		return time.Hour
	}
	return tick
}

// follow also takes a step of 0, which keeps the camera on its player or, if that
// one has gone, finds another.
func (r *replay) follow(step int) {
	r.free = r.free && step == 0
	var players []world.Object
	for o := range r.scene.Objects() {
		if o.ID == world.Self { // whoever made the recording comes first
			players = slices.Insert(players, 0, o)
		} else if o.Flags.Has(world.Listed) {
			players = append(players, o)
		}
	}
	n := len(players)
	i := slices.IndexFunc(players, func(o world.Object) bool { return o.ID == r.scene.following })
	if i < 0 {
		i, step = 0, min(step, 0)
	}
	r.scene.following, r.scene.players = world.System, n
	if n > 0 && !r.free {
		o := players[(i+step+n)%n]
		r.scene.following, r.scene.camera = o.ID, o.At
	}
}

func (r *replay) pan(by world.Point) { r.free, r.scene.camera = true, r.scene.camera.Add(by) }

func (r *replay) seek(to world.Tick) {
	r.position, r.jumped, r.last = float64(min(max(to, 0), r.player.Last())), true, time.Time{}
}

func (r *replay) now() world.Tick { return world.Tick(r.position) }

func (r *replay) togglePause() {
	if r.paused && r.now() == r.player.Last() {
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
		{"", []string{"end"}, "to the end", "", func() { r.seek(r.player.Last()) }},
		{"", []string{"0-9"}, "to so many tenths", "", nil}, // for the help: no key has this name
		{keymap.Chat, nil, "the chat so far", "", func() { r.viewer.panels.Open(r.viewer.chat.Scrollback()) }},
		{keymap.Pause, []string{"space"}, "pause, or play", "pause", r.togglePause},
	}
	for tenths := range 10 {
		controls = append(controls, control{keys: []string{strconv.Itoa(tenths)}, do: func() {
			r.seek(r.player.Last() * world.Tick(tenths) / 10)
		}})
	}
	return controls
}

func (r *replay) drawBars(c term.Canvas) (int, ui.Line) {
	w, h := c.Size()
	bar := c.Row(h - 1)
	bar.Fill(term.PanelBg)
	start, length := r.track(w)
	bar.Print(start-1-len(clock(r.now())), 0, clock(r.now()), ui.Strong)
	bar.Print(start+length+1, 0, clock(r.player.Last()), ui.Plain)
	knob := int(r.now() * world.Tick(length-1) / max(r.player.Last(), 1))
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

// track returns the columns of the progress bar, which lies between two clocks.
func (r *replay) track(width int) (start, length int) {
	start = len(clock(r.player.Last())) + 2
	return start, max(width-2*start, 2)
}

func (r *replay) click(x, width int) {
	start, length := r.track(width)
	// Rounding up puts the knob under the mouse.
	r.seek((world.Tick(x-start)*r.player.Last() + world.Tick(length-2)) / world.Tick(length-1))
}

// clock writes a tick as minutes and seconds, with hours if there are any.
func clock(t world.Tick) string {
	s := t / second
	if s < 3600 {
		return fmt.Sprintf("%d:%02d", s/60, s%60)
	}
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}
