// Package app is the game in a terminal. It joins a session to the keys, the
// tools and the screen.
//
//	game, err := app.New(ctx, app.Options{Home: home, Settings: settings})
//	if err != nil {
//		return err
//	}
//	defer game.Close()
//	return game.Run(terminal)
//
// One goroutine runs everything here, in a loop: catch up with the world, draw,
// and sleep until there is a reason not to. Whatever might wait, such as joining
// a server, runs aside and hands its result back to that loop.
//
// actions.go says what each key does, and screen.go what goes where.
package app

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render/sound"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

const (
	tick = time.Second / world.TicksPerSecond
	// frameGap is the least time between frames that the world asks for. A key
	// gets its frame at once.
	frameGap = 12 * time.Millisecond
)

// Options says how a game begins.
type Options struct {
	Home     config.Home
	Settings config.Settings
	// Place is where to begin. With no address and no folder, it is the player's own world.
	Place Place
	// Record, if set, is a file to record the first visit in.
	Record string
	// ShareOn is where the player's own world listens once it is opened to others.
	ShareOn string
}

// An App is one player's game.
type App struct {
	home     config.Home
	settings config.Settings
	shareOn  string
	dial     dialer
	keys     *keymap.Keymap
	speaker  *sound.Player
	terminal *term.Terminal

	visit  *visit // nil until the first world is joined
	own    Place  // where "your own world" leads
	record string // the file for the first visit's recording

	kit    *tools.Toolbox
	walker walker
	cursor cursor
	screen screen
	panels ui.Stack
	chat   ui.Chat
	probes ui.Probes

	ctx     context.Context // ends with the game
	quit    context.CancelFunc
	failure error // why the game ended, if not by choice
	results chan func()
	aside   int // how many results are to come
}

// New opens or joins the first world. It fails, rather than begin the game, if
// the settings or the place are wrong. The game ends when ctx does.
func New(ctx context.Context, options Options) (*App, error) {
	keys, err := options.Settings.Keymap()
	if err != nil {
		return nil, err
	}
	a := &App{
		home: options.Home, settings: options.Settings, shareOn: options.ShareOn, record: options.Record,
		dial: client.Dial, keys: keys, speaker: sound.NewPlayer(os.Getenv), kit: tools.NewToolbox(),
		own: ownWorld(options.Home, Place{}), results: make(chan func()),
	}
	a.ctx, a.quit = context.WithCancel(ctx)
	a.screen.overview.Scale = 2
	a.applySettings()
	a.loadHotbar()
	if options.Place.Address == "" {
		a.own = ownWorld(options.Home, options.Place)
		options.Place = a.own
	}
	first, err := openVisit(a.ctx, a.dial, options.Place, a.player())
	switch {
	case needsPassword(err):
		a.failure = err // unless it is given
		a.askPassword(options.Place, err)
	case err != nil:
		return nil, errors.Join(err, a.Close())
	default:
		if err := a.arrive(first); err != nil {
			return nil, errors.Join(err, a.Close())
		}
	}
	return a, nil
}

// Run plays until the player quits, the context ends or the terminal goes.
func (a *App) Run(terminal *term.Terminal) error {
	a.terminal = terminal
	alarm := time.NewTimer(0)
	defer alarm.Stop()
	for a.ctx.Err() == nil && (a.visit != nil || a.panels.Top() != nil) {
		now := time.Now()
		a.catchUp(now)
		a.draw(terminal.Canvas(), now)
		terminal.Show()
		a.sleep(alarm, now)
	}
	return a.failure
}

// Close leaves the world, and saves it if it is the player's own.
func (a *App) Close() error {
	a.quit()
	for ; a.aside > 0; a.aside-- {
		(<-a.results)()
	}
	a.speaker.Close()
	if a.visit == nil {
		return nil
	}
	return errors.Join(a.visit.close(), a.saveHotbar())
}

// sleep returns when there is something new to draw.
func (a *App) sleep(alarm *time.Timer, drawn time.Time) {
	var changed, lost <-chan struct{}
	if a.visit != nil && !a.visit.lost {
		changed, lost = a.visit.Changed(), a.visit.Done()
	}
	wake := a.nextWake(drawn)
	for {
		alarm.Reset(time.Until(wake))
		select {
		case <-changed:
			if changed = a.visit.Changed(); a.stirred() {
				changed, wake = nil, earliest(wake, drawn.Add(frameGap))
			}
			continue
		case event := <-a.terminal.Events():
			a.handle(event)
			for range len(a.terminal.Events()) { // one frame for all that came together
				a.handle(<-a.terminal.Events())
			}
		case result := <-a.results:
			a.aside--
			result()
		case <-lost:
			a.linkLost()
		case <-alarm.C:
		case <-a.ctx.Done():
		}
		return
	}
}

// nextWake returns when something is due that nothing will announce.
func (a *App) nextWake(now time.Time) time.Time {
	wake := now.Add(time.Second) // for the figures in the status line
	return earliest(wake, a.walker.due(), a.chat.NextExpiry(now), a.screen.notice.until)
}

// earliest returns the first of some times, leaving out the zero ones.
func earliest(first time.Time, others ...time.Time) time.Time {
	for _, t := range others {
		if !t.IsZero() && t.Before(first) {
			first = t
		}
	}
	return first
}

// catchUp does all that has come due, and takes in what has happened.
func (a *App) catchUp(now time.Time) {
	if a.visit == nil {
		return
	}
	a.complain(a.walker.advance(a.visit, now))
	a.drag(a.target()) // walking carries the mouse over the land
	a.work()
	a.visit.takeStatus(now)
	for _, event := range a.visit.news() {
		a.hear(event, now)
	}
	a.complain(a.visit.refusal)
	a.visit.refusal = nil
	if recorder := a.visit.recording; recorder != nil && recorder.Err() != nil {
		a.complain(a.toggleRecording())
	}
	if err := a.speaker.TakeError(); err != nil {
		a.remark(ui.Sentence(err))
	}
}

func (a *App) hear(event world.Event, now time.Time) {
	if chat, ok := event.(world.Chat); ok && chat.From == world.System && chat.Name == "" && now.Before(a.visit.pace.answerBy) {
		a.post(chat.Text, ui.Accent) // as chat, these would pile up over the circuit being watched
		return
	}
	a.chat.AddEvent(event, now)
	switch event := event.(type) {
	case world.Sound:
		a.speaker.Play(event, a.visit.self().At)
	case world.Joined:
		a.announce(event.Object, "joined")
	case world.Left:
		a.announce(event.Object, "left")
	case world.Refused:
		a.complain(errors.New(event.Reason))
	case world.Hurt:
		a.complain(fmt.Errorf("you were shot: %d of %d health left", event.Health, world.FullHealth))
	case world.MapChanged:
		a.forgetLand()
	}
}

// forgetLand drops everything that is tied to places in one map.
func (a *App) forgetLand() {
	a.kit.SetGame(a.visit, a.visit.allows)
	a.walker, a.cursor, a.probes = walker{}, newCursor(), ui.Probes{}
}

// setAside runs slow work on another goroutine. The function that the work
// returns runs back on the game's own.
func (a *App) setAside(work func() (finish func())) {
	a.aside++
	crash.Go(func() { a.results <- work() })
}

// handle takes one event from the terminal.
func (a *App) handle(event tcell.Event) {
	switch event := event.(type) {
	case *tcell.EventError:
		a.quit() // as for a hang-up, since nobody is left to tell
		return
	case *tcell.EventFocus:
		if !event.Focused {
			a.letGo()
		}
		return
	case term.KeyRelease:
		a.walker.letGo(event.EventKey)
		return
	case *tcell.EventKey:
		if a.escapeThenKey(event) {
			a.handle(tcell.NewEventKey(tcell.KeyEscape, 0, tcell.ModNone))
			a.handle(tcell.NewEventKey(tcell.KeyRune, event.Rune(), tcell.ModNone))
			return
		}
		switch keymap.Name(event) {
		case "ctrl+c":
			a.quit()
			return
		case "ctrl+z":
			a.letGo()
			if err := a.terminal.Suspend(); err != nil {
				a.failure = err
				a.quit()
			}
			return
		}
	}
	if !a.panels.Handle(event) && a.visit != nil && a.ctx.Err() == nil {
		a.play(event)
	}
	if a.panels.Top() != nil {
		a.letGo()
	}
}

// letGo ends whatever a held key or button is doing, when its release will go elsewhere.
func (a *App) letGo() {
	if a.cursor.buttons != 0 {
		a.kit.Builder.EndStroke()
	}
	a.walker.held, a.cursor.buttons, a.cursor.spent = nil, 0, false
}
