package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/input/bot/script"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/challenge"
	"github.com/px64/px64/world/store"
)

// A Dialer joins the server at an address, as [client.Dial] does.
type Dialer func(ctx context.Context, address string, player client.Config) (*client.Session, error)

// A Destination is somewhere to play: a server, or else a world in a folder.
type Destination struct {
	Address  string
	Password string
	Dial     Dialer // nil for the one in [Options]
	// Describe, if set, corrects the status of a session whose own link is not the one to the player.
	Describe func(*client.Status)

	Dir   string
	Rules *world.Rules // nil for the world's own

	challenge *challenge.Challenge // what the folder's world is for, or nil

	hostKeyFile string // for a folder's server, if the player shares it
	starter     bool   // a folder with no world yet gets the starter world
}

func (d Destination) String() string {
	address, _, _ := strings.Cut(d.Address, "#") // a fingerprint is too long to show
	return cmp.Or(address, filepath.Base(d.Dir))
}

// connect joins the destination. It then waits a moment for the chunks round the
// player, so that the first frame is whole and the first step is not refused.
func (d Destination) connect(ctx context.Context, player client.Config, clock tui.Clock) (c *connection, err error) {
	c, player.Resume = &connection{destination: d}, d.challenge == nil
	if d.Address != "" {
		player.Password = d.Password
		c.Session, err = d.Dial(ctx, d.Address, player)
	} else {
		c.server, c.Session, err = d.openFolder(ctx, player)
	}
	if err != nil {
		return nil, err
	}
	if c.server != nil {
		c.scripts = script.Host(c.server, nil)
	}
	near := world.Around(c.self().At, world.ChunkSize/2)
	for timeout := clock.After(500 * time.Millisecond); ; {
		changed := c.Changed()
		if c.loaded(near) || c.Err() != nil {
			return c, nil
		}
		select {
		case <-changed:
		case <-timeout:
			return c, nil // the missing chunks are drawn as loading
		case <-ctx.Done():
			return c, nil
		}
	}
}

// openFolder starts a server for the folder in this process, and joins it.
func (d Destination) openFolder(ctx context.Context, player client.Config) (*server.Server, *client.Session, error) {
	if d.starter && !store.Exists(d.Dir) {
		chunks, spawn := assets.Starter()
		if err := store.Write(d.Dir, store.Settings{Spawn: spawn}, chunks); err != nil {
			return nil, nil, fmt.Errorf("make your first world: %w", err)
		}
	}
	s, err := server.Open(server.Config{Dir: d.Dir, Rules: d.Rules, HostKeyFile: d.hostKeyFile})
	if err != nil {
		return nil, nil, err
	}
	session, err := client.Join(ctx, s.Pipe(), player)
	if err != nil {
		return nil, nil, errors.Join(fmt.Errorf("enter the world in %s: %w", d.Dir, err), s.Close())
	}
	return s, session, nil
}
