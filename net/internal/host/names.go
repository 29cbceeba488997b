package host

import (
	"net/netip"
	"strconv"
	"strings"
	"unicode"

	"github.com/px64/px64/internal/text"
)

// A member is anyone who is in under a name, and can be sent away.
type member interface {
	Name() string
	Kick(reason string)
	site() netip.Addr
}

func (p *Peer) site() netip.Addr { return AddressGroup(p.origin.Addr.Addr()) }

// members returns everyone who is in.
func (h *Host) members() (all []member) {
	for _, p := range h.Players() {
		all = append(all, p)
	}
	return h.audience.members(all)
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
func (h *Host) named(name string) member {
	for _, m := range h.members() {
		if strings.EqualFold(m.Name(), name) {
			return m
		}
	}
	return nil
}

// freeName returns name, with a number after it if someone has it.
func (h *Host) freeName(name string) string {
	if name == "" {
		name = "player"
	}
	taken := map[string]bool{}
	for _, m := range h.members() {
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
