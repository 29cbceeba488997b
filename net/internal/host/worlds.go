package host

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// closeAfter is how long a world stays open once nothing needs it.
const closeAfter = 5 * second

// Worlds keeps a server's worlds other than the main one. Their names are in lower case.
type Worlds interface {
	Names() []string
	// Add makes a world, or brings back one that was deleted, which keeps its rules.
	Add(name string, rules world.Rules) (broughtBack bool, err error)
	// Delete takes a world off the list, even while it is open.
	Delete(name string) error
	// Open returns a world's store, which the host uses until it calls Close.
	Open(name string) (Store, error)
	Close(name string)
}

// A worldList opens a server's worlds when they are wanted, and closes them when they
// are not. A closed world has no host, and so costs nothing. The main one is always open.
type worldList struct {
	main *Host
	open []*Host // the main world first
}

// isHidden reports whether a world's name is kept from those who do not know it.
func isHidden(name string) bool { return strings.HasPrefix(name, "$") }

// names returns every world's name, the main one's first.
func (l *worldList) names() []string {
	if l.main.config.Worlds == nil {
		return []string{store.MainWorld}
	}
	return append([]string{store.MainWorld}, l.main.config.Worlds.Names()...)
}

// ListedWorlds returns the names of the worlds that everyone may know of.
func (s *server) ListedWorlds() []string { return slices.DeleteFunc(s.worlds.names(), isHidden) }

// find returns the name of the world that a player has typed.
func (l *worldList) find(typed string) (string, error) {
	switch name := store.WorldName(typed); {
	case name == "":
		return "", errUsage
	case slices.Contains(l.names(), name):
		return name, nil
	case name == "main":
		return store.MainWorld, nil
	}
	return "", fmt.Errorf("there is no world called %q: /worlds lists them", typed)
}

// RunningWorld returns a world's host if it is open, or nil.
func (s *server) RunningWorld(name string) *Host {
	if i := slices.IndexFunc(s.worlds.open, func(h *Host) bool { return h.name == name }); i >= 0 {
		return s.worlds.open[i]
	}
	return nil
}

// OpenWorld returns the host of a world, which it opens if need be.
func (s *server) OpenWorld(typed string) (*Host, error) {
	name, err := s.worlds.find(typed)
	if err != nil {
		return nil, err
	}
	if h := s.RunningWorld(name); h != nil {
		h.lastUsed = h.Now()
		return h, nil
	}
	config := s.main.config
	config.Log = s.main.log.With("world", name)
	if config.Store, err = config.Worlds.Open(name); err != nil {
		config.Log.Error("cannot open the world", "error", err)
		return nil, fmt.Errorf("the world %s cannot be opened: the server's log says why", name)
	}
	h := newHost(s, name, config, s.main.Now())
	s.worlds.open = append(s.worlds.open, h)
	return h, nil
}

// closeUnused saves and closes the worlds that nothing has needed for a while.
func (l *worldList) closeUnused() {
	for _, p := range l.main.allPlayers() {
		if to := p.travel.to; to != nil {
			to.lastUsed = to.Now()
		}
	}
	for _, h := range slices.Clone(l.open[1:]) {
		if l.inUse(h) {
			h.lastUsed = h.Now()
		} else if h.Now()-h.lastUsed >= closeAfter {
			h.finish("The world is empty, and has been closed.")
			l.open = slices.DeleteFunc(l.open, func(other *Host) bool { return other == h })
			h.config.Worlds.Close(h.name)
		}
	}
}

// inUse reports whether a world must stay open. One that cannot be saved holds its changes in memory.
func (l *worldList) inUse(h *Host) bool {
	keepsMachines := len(h.saved.Kept) > 0 && slices.Contains(l.names(), h.name)
	return people(h.Players()) > 0 || len(h.spectators.list) > 0 || keepsMachines || h.rollbacks.job != nil || h.config.Store.SaveError() != nil
}

var errOneWorld = errors.New("this server has only one world")

// add makes a world, and tells the clients of it.
func (l *worldList) add(name string, rules world.Rules) (broughtBack bool, err error) {
	switch names := l.names(); {
	case l.main.config.Worlds == nil:
		return false, errOneWorld
	case slices.Contains(names, name):
		return false, fmt.Errorf("there is a world called %s already", name)
	case len(names) > maxWorlds:
		return false, fmt.Errorf("too many worlds: the limit is %d", maxWorlds)
	}
	if broughtBack, err = l.main.config.Worlds.Add(name, rules); err == nil {
		l.announce(msg.ListWorld{Name: name, Listed: true})
	}
	return broughtBack, err
}

// delete takes a world off the list, and sends whoever is in it, or on the way, to the main one.
func (l *worldList) delete(name string) error {
	if name == store.MainWorld {
		return errors.New("the main world cannot be deleted")
	}
	if err := l.main.config.Worlds.Delete(name); err != nil {
		return err
	}
	l.announce(msg.ListWorld{Name: name})
	h := l.main.RunningWorld(name)
	if h == nil {
		return nil
	}
	for _, s := range slices.Clone(h.spectators.list) {
		s.moveTo(l.main)
	}
	for _, p := range l.main.allPlayers() {
		if (p.host == h || p.travel.to == h) && !p.origin.Scripted {
			p.Tell(fmt.Sprintf("The world %s has been deleted.", name))
			p.travel.begin(l.main, l.main.saved.Spawn)
		}
	}
	return nil
}

func (l *worldList) announce(change msg.ListWorld) {
	for _, p := range l.main.allPlayers() {
		if p.can.Has(msg.Worlds) && !isHidden(change.Name) {
			p.send(change)
		}
	}
}
