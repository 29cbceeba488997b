package host

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

// fights decides when bullets hurt in a world, and counts who is killed.
type fights struct {
	host   *Host
	deaths map[string]int // by name, since PvP was turned on
}

// update lets bullets hurt if the world's settings say so, or if its owner plays alone.
// Only then is the spawn not safe.
func (f *fights) update() {
	h := f.host
	if h.rules != world.Classic {
		return
	}
	alone := slices.ContainsFunc(h.peers, func(p *Peer) bool { return p.origin.Owner && p.state == playing }) && people(h.allPlayers()) == 1
	if pvp := alone || h.saved.PvP; pvp != h.settings.PvP || alone == h.settings.SafeSpawn {
		h.changeSettings(func(s *engine.Settings) { s.PvP, s.SafeSpawn = pvp, !alone })
	}
}

// withReleasedFights returns the inputs that run a tick as a client without the Fights capability does.
func withReleasedFights(inputs *engine.TickInputs) *engine.TickInputs {
	set := func(on bool) []engine.Input {
		return []engine.Input{engine.ChangeSettings(func(s *engine.Settings) { s.OriginalFights = on })}
	}
	return &engine.TickInputs{Before: append(set(false), inputs.Before...), Predicted: inputs.Predicted, After: append(set(true), inputs.After...)}
}

// hit is told of each bullet that hurts.
func (f *fights) hit(feedback engine.Feedback) {
	h := f.host
	i := slices.IndexFunc(h.peers, func(p *Peer) bool { return p.id == feedback.Victim })
	if feedback.Health > 0 || i < 0 {
		return
	}
	name := h.peers[i].name
	h.Announce(name + " was killed!")
	if _, counted := f.deaths[name]; h.saved.PvP && (counted || len(f.deaths) < maxDeathCounts) {
		f.deaths[name]++
	}
}

// describeDeaths lists the counts, the lowest first. It includes those here who have not died.
func (f *fights) describeDeaths() string {
	deaths := maps.Clone(f.deaths)
	for _, p := range f.host.Players() {
		if !p.origin.Scripted {
			deaths[p.name] += 0
		}
	}
	var counts []string
	for _, name := range slices.SortedFunc(maps.Keys(deaths), func(a, b string) int { return cmp.Or(deaths[a]-deaths[b], strings.Compare(a, b)) }) {
		counts = append(counts, fmt.Sprintf("%s %d", name, deaths[name]))
	}
	return cmp.Or(strings.Join(counts, ", "), "none")
}

func setPvP(c *call) (err error) {
	was := c.saved.PvP
	if c.saved.PvP, err = c.toggle(was); err != nil {
		return err
	}
	c.saveSettings()
	c.tellAll("PvP is %s.", onOff[c.saved.PvP])
	switch {
	case c.rules != world.Classic:
		c.reply("It has no effect here: the %v rules have no bullets.", c.rules)
	case was && !c.saved.PvP:
		c.tellAll("Deaths: %s.", c.fights.describeDeaths())
		clear(c.fights.deaths)
	}
	return nil
}
