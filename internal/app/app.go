// Package app is the UI's mode for playing. It joins a session to the keys, the
// tools and the screen.
//
//	game, err := app.New(ctx, app.Options{UI: tui.Options{Settings: settings}, Home: &home, Dial: client.Dial})
//	if err != nil {
//		return err
//	}
//	defer game.Close()
//	return game.Run(terminal)
//
// Each job has a type and a file of its own, and [App] only connects them. Three
// tables say what the player can do: keys in actions.go, slash commands in
// commands.go, and the menu in menu.go.
package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/challenge"
)

// Options is all that a game takes from outside, besides its terminal. What is
// left out is not offered to the player.
type Options struct {
	UI tui.Options
	// Start is where to begin. The zero Destination is the player's own world.
	Start Destination
	// Home holds the player's files. With nil there is no own world, nothing is
	// saved, and no key or command reads or writes a file.
	Home *config.Home
	// Dial joins the servers that the player names. With nil there is no /join.
	Dial Dialer
	// Query asks the recent servers how they are, for the menu. With nil they are only listed.
	Query Querier
	// ShareOn is where the player's own world listens once it is opened to others.
	ShareOn string
	// Record is a file to record in, until the player leaves the first world.
	Record string
}

var errNoFiles = errors.New("this game cannot read or write files")

// An App is one player's game. It is a [tui.Mode].
type App struct {
	ui         *tui.UI
	home       *config.Home // or nil
	toolbox    *tools.Toolbox
	joiner     *joiner
	challenges *challenges
	shareOn    string
	record     string // the file to record the first world in

	// These are made anew for each connection, and are nil before the first.
	conn       *connection
	movement   *movement
	teleports  *teleports
	building   *building
	blueprints *blueprints
	circuits   *circuits
	attempt    *attempt
	speed      *speed
	capture    *capture
	profile    *profile
	players    *players
	chat       *chat
	input      *input
	display    *display
	handlers   map[keymap.Action]tui.Handler
}

// New opens or joins the first world. It fails if the settings are wrong or that
// world cannot be reached, but not for a missing password, which the game asks
// for. The game ends when ctx does.
func New(ctx context.Context, options Options) (*App, error) {
	u, err := tui.New(ctx, options.UI)
	if err != nil {
		return nil, err
	}
	u.Settings.Home = options.Home
	a := &App{ui: u, home: options.Home, toolbox: tools.NewToolbox(), shareOn: options.ShareOn, record: options.Record}
	a.toolbox.MaxCells = u.Limits.EditCells
	loadHotbar(&a.toolbox.Hotbar, a.home)
	a.joiner = &joiner{ui: u, home: a.home, dial: options.Dial, query: options.Query, joined: a.enter}
	a.challenges = newChallenges(u, a.home, a.joiner, func(plot challenge.Plot) { a.attempt.begin(plot) })
	if err := a.joiner.start(ctx, options.Start); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	return a, nil
}

// Run plays until the player quits, the context ends or the terminal closes.
func (a *App) Run(terminal *term.Terminal) error {
	err := a.ui.Run(terminal, a)
	return cmp.Or(err, a.joiner.startErr)
}

// Close leaves the world, and saves it if it is the player's own.
func (a *App) Close() error {
	if a.ui.Close(); a.conn == nil {
		return nil
	}
	return errors.Join(a.conn.close(), saveHotbar(&a.toolbox.Hotbar, a.home))
}

// enter sets the game up for a new connection.
func (a *App) enter(conn *connection) error {
	u, messages := a.ui, &a.ui.Messages
	a.conn = conn
	a.movement = &movement{conn: conn, view: &u.World}
	a.teleports = &teleports{ui: u, conn: conn}
	conn.beforeDo = append(conn.beforeDo, a.teleports.sending)
	a.building = &building{Toolbox: a.toolbox, ui: u, conn: conn, movement: a.movement}
	a.blueprints = newBlueprints(u, a.building, a.home, &a.challenges.progress)
	a.speed = &speed{conn: conn, messages: messages}
	a.circuits = &circuits{ui: u, conn: conn, toolbox: a.toolbox, home: a.home}
	a.attempt = &attempt{ui: u, conn: conn, movement: a.movement, building: a.building, challenges: a.challenges}
	a.capture = &capture{ui: u, conn: conn, home: a.home}
	a.profile = &profile{ui: u, conn: conn}
	a.chat = &chat{ui: u, conn: conn, commands: a.commandTable()}
	a.players = newPlayers(u, conn, a.chat)
	a.handlers = a.handlerTable()
	a.input = &input{ui: u, movement: a.movement, building: a.building, chat: a.chat, handlers: a.handlers}
	a.display = &display{ui: u, conn: conn, movement: a.movement, building: a.building, circuits: a.circuits, attempt: a.attempt, speed: a.speed, handlers: a.handlers}
	a.display.brush.box = a.toolbox
	conn.beforeDo = append(conn.beforeDo, a.display.brush.sending)
	a.resetForNewMap()
	if c := conn.destination.challenge; c != nil {
		a.attempt.begin(c.PlotAt(world.Point{}))
	}
	if file := a.record; file != "" {
		a.record = ""
		return a.capture.startRecording(file)
	}
	return nil
}

// resetForNewMap drops everything that refers to cells of the last map.
func (a *App) resetForNewMap() {
	a.toolbox.SetGame(a.conn, a.conn.allows)
	a.toolbox.OriginalServer = a.conn.onClassicLink()
	a.input.release()
	a.movement.reset()
	a.teleports.reset()
	a.challenges.onTile = true // a player who comes back there has not just stepped on it
	*a.speed = speed{conn: a.conn, messages: &a.ui.Messages}
	a.circuits.clearProbes()
	a.attempt.end()
}

// Update implements [tui.Mode].
func (a *App) Update(now time.Time) (next time.Time, _ error) {
	if a.conn == nil {
		if a.ui.Panels.Top() == nil { // the player has given up joining
			a.ui.Quit()
		}
		return time.Time{}, nil
	}
	a.ui.Messages.Error(a.movement.walker.Advance(a.conn, now))
	a.input.continueDrag()
	a.challenges.watchTile(a.conn)
	a.building.followCursor()
	a.building.sendBatch()
	a.attempt.update()
	a.conn.updateStatus(now)
	a.speed.update()
	for _, event := range a.players.skipArrival(a.conn.newEvents()) {
		a.handleWorldEvent(event)
	}
	a.ui.Messages.Error(a.teleports.update(now))
	a.ui.Messages.Error(a.conn.takeError())
	a.ui.Messages.Error(a.capture.stopFailedRecording())
	if a.conn.justEnded() {
		a.movement.walker.Stop()
		a.joiner.showDisconnected()
	}
	return a.movement.walker.Due(), nil
}

func (a *App) handleWorldEvent(event world.Event) {
	a.ui.AddEvent(event, a.conn.self().At)
	switch event := event.(type) {
	case world.Joined:
		a.players.announce(event.Object, "joined")
	case world.Left:
		a.players.announce(event.Object, "left")
	case world.Refused:
		a.speed.refused(event.Command)
		a.ui.Messages.Error(errors.New(event.Reason))
	case world.Hurt:
		a.ui.Messages.Error(fmt.Errorf("you were shot: %d of %d health left", event.Health, world.FullHealth))
	case world.MapChanged:
		a.resetForNewMap()
	}
}

// Draw implements [tui.Mode].
func (a *App) Draw(c term.Canvas, now time.Time) tui.Layout {
	if a.conn == nil {
		return tui.Layout{}
	}
	return a.display.draw(c, now)
}

// Changed implements [tui.Mode].
func (a *App) Changed() <-chan struct{} {
	if a.conn == nil || a.conn.ended {
		return nil
	}
	return a.conn.Changed()
}

// NeedsRedraw implements [tui.Mode].
func (a *App) NeedsRedraw() bool { return a.conn.hasUpdates() || a.display.outdated() }

// Handle implements [tui.Mode].
func (a *App) Handle(event tcell.Event) {
	if a.conn != nil {
		a.input.handle(event)
	}
}

// ReleaseInput implements [tui.Mode].
func (a *App) ReleaseInput() {
	if a.conn != nil {
		a.input.release()
	}
}
