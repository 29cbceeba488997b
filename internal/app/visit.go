package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// A Place is somewhere to play: a server, or else a world in a folder.
type Place struct {
	Address  string
	Password string

	Dir   string
	Rules *world.Rules // nil for the world's own

	starter bool // a folder with no world yet gets the starter world
}

func (p Place) String() string { return cmp.Or(p.Address, filepath.Base(p.Dir)) }

// ownWorld gives a place with no folder the player's usual one. Asking for the
// classic rules leads to a second world, and does not convert the first.
func ownWorld(home config.Home, p Place) Place {
	if p.Dir == "" {
		p.Dir, p.starter = home.World(), true
		if p.Rules != nil && *p.Rules == world.Classic {
			p.Dir += "-classic"
		}
	}
	return p
}

// A visit is a stay in one place, from joining to leaving.
type visit struct {
	*client.Session
	place     Place
	server    *server.Server // nil unless the world runs in this process
	shared    string         // where others can join that server
	recording *recording.Recorder
	lost      bool // the session has ended, and the player has been told

	status  client.Status // as of this frame
	heard   time.Time     // when status last showed more bytes from the server
	events  client.Cursor
	earlier map[world.ID]bool // who was here first, until their Joined event has come
	refusal error             // of the last command that failed, until it is shown
	pace    pace
}

type dialer func(ctx context.Context, address string, player client.Config) (*client.Session, error)

// openVisit joins a place. It gives the land round the player a moment to
// arrive, so that the first frame is whole and the first step is not refused.
func openVisit(ctx context.Context, dial dialer, place Place, player client.Config) (*visit, error) {
	v, err := enter(ctx, dial, place, player)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, 500*time.Millisecond)
	defer cancel()
	near := world.Around(v.self().At, world.ChunkSize/2)
	_ = v.Wait(ctx, func(view world.View) bool { // what is late shows as loading
		for pos := range near.Chunks() {
			if view.Chunk(pos) == nil {
				return false
			}
		}
		return true
	})
	return v, nil
}

func enter(ctx context.Context, dial dialer, place Place, player client.Config) (v *visit, err error) {
	v = &visit{place: place, earlier: map[world.ID]bool{}}
	if place.Address != "" {
		player.Password = place.Password
		v.Session, err = dial(ctx, place.Address, player)
		return v, err
	}
	if place.starter && !store.Exists(place.Dir) {
		chunks, spawn := assets.Starter()
		if err := store.Write(place.Dir, store.Settings{Spawn: spawn}, chunks); err != nil {
			return nil, fmt.Errorf("make your first world: %w", err)
		}
	}
	if v.server, err = server.Open(server.Config{Dir: place.Dir, Rules: place.Rules}); err != nil {
		return nil, err
	}
	if v.Session, err = client.Join(ctx, v.server.Pipe(), player); err != nil {
		return nil, errors.Join(fmt.Errorf("enter the world in %s: %w", place.Dir, err), v.server.Close())
	}
	return v, nil
}

// close leaves. Its error says that something could not be saved.
func (v *visit) close() (err error) {
	v.Session.Close()
	if v.recording != nil {
		err = v.recording.Stop()
	}
	if v.server != nil {
		err = errors.Join(err, v.server.Close())
	}
	return err
}

// Do sends a command, and keeps the reason if it fails.
func (v *visit) Do(command world.Command) {
	if move, ok := command.(world.Move); ok && !v.holds(v.self().At.Step(move.Dir)) {
		return // it would wait for its chunk, and be taken after the key was let go
	}
	if err := v.Session.Do(command); err != nil && !errors.Is(err, client.ErrBlocked) {
		v.refusal = err
	}
}

// takeStatus brings status up to date.
func (v *visit) takeStatus(now time.Time) {
	before := v.status.BytesIn
	if v.status = v.Status(); v.status.BytesIn != before || v.heard.IsZero() {
		v.heard = now
	}
}

// news returns the events since the last call.
func (v *visit) news() (events []world.Event) {
	events, v.events = v.Events(v.events)
	return events
}

func (v *visit) onClassicLink() bool { return v.status.Link == "classic" }

func (v *visit) allows(b world.Block) bool { return slices.Contains(v.status.Blocks, b) }

func (v *visit) holds(p world.Point) (held bool) {
	v.Read(func(view world.View) { _, held = view.Cell(p) })
	return held
}

func (v *visit) self() (self world.Object) {
	v.Read(func(view world.View) { self, _ = view.Object(world.Self) })
	return self
}

func (v *visit) rules() (rules world.Rules) {
	v.Read(func(view world.View) { rules = view.Rules() })
	return rules
}
