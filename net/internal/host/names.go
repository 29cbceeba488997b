package host

import (
	"net/netip"
	"strconv"
	"strings"
	"unicode"

	"github.com/px64/px64/internal/text"
)

// A member is a player or a spectator.
type member interface {
	Name() string
	Kick(reason string)
	address() netip.Addr // its [AddressGroup]
}

type memberList []member

func (h *Host) members() (all memberList) {
	for _, p := range h.Players() {
		all = append(all, p)
	}
	for _, s := range h.spectators.list {
		all = append(all, s)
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
func (all memberList) named(name string) member {
	for _, m := range all {
		if strings.EqualFold(m.Name(), name) {
			return m
		}
	}
	return nil
}

// freeName returns name, with a number after it if someone has it.
func (all memberList) freeName(name string) string {
	if name == "" {
		name = "player"
	}
	taken := map[string]bool{}
	for _, m := range all {
		taken[fold(m.Name())] = true
	}
	free := name
	for n := 2; taken[fold(free)]; n++ {
		suffix := strconv.Itoa(n)
		free = text.Cut(name, maxName-len(suffix)) + suffix
	}
	return free
}

// fold returns the same for two names if [strings.EqualFold] holds for them.
func fold(name string) string { return strings.ToLower(strings.ToUpper(name)) }
