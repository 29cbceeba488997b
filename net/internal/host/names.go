package host

import (
	"net/netip"
	"strings"
	"unicode"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world/store"
)

// A participant is a player or a spectator.
type participant interface {
	Name() string
	Kick(reason string)
	address() netip.Addr // its [AddressGroup]
	identity() store.Identity
}

type participantList []participant

// participants returns who is in any world.
func (s *server) participants() (all participantList) {
	for _, p := range s.allPlayers() {
		all = append(all, p)
	}
	for _, h := range s.worlds.open {
		for _, spectator := range h.spectators.list {
			all = append(all, spectator)
		}
	}
	return all
}

// cleanName leaves out what would make two names look the same: characters
// that do not show, and runs of spaces.
func cleanName(name string) string {
	visible := strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cf, unicode.Other_Default_Ignorable_Code_Point, unicode.Variation_Selector) {
			return -1
		}
		return r
	}, text.Clean(name))
	return strings.TrimSpace(text.Cut(strings.Join(strings.Fields(visible), " "), maxName))
}

// named returns whoever has a name, in any case, or nil.
func (all participantList) named(name string) participant {
	for _, m := range all {
		if strings.EqualFold(m.Name(), name) {
			return m
		}
	}
	return nil
}
