package host

import (
	"slices"
	"strings"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
	"github.com/px64/px64/world/store"
)

// protection keeps the simulation told of the protected areas, and of which players are their members.
type protection struct {
	host       *Host
	current    *engine.Protection // its areas are in the order of the saved ones
	hasMembers bool
	names      map[world.ID]string // of the players that current was made for
}

// reload tells the simulation of the areas as they are saved, from the open tick on.
func (pr *protection) reload() { pr.host.apply(pr.load()) }

func (pr *protection) load() *engine.Protection {
	h, players := pr.host, pr.host.Players()
	areas := make([]engine.Area, len(h.saved.Protected))
	pr.hasMembers, pr.names = false, namesByID(players)
	for i, saved := range h.saved.Protected {
		areas[i].Parts = slices.Clone(saved.Parts)
		if len(saved.Members) == 0 {
			continue
		}
		pr.hasMembers = true
		for _, p := range players {
			if isAreaMember(saved, p) {
				areas[i].Members = append(areas[i].Members, p.id)
			}
		}
	}
	pr.current = engine.NewProtection(areas)
	return pr.current
}

func namesByID(players []*Peer) map[world.ID]string {
	names := make(map[world.ID]string, len(players))
	for _, p := range players {
		names[p.id] = p.name
	}
	return names
}

// update is called before each tick. It follows players who come, go or change name.
func (pr *protection) update(players []*Peer) {
	renamed := func(p *Peer) bool { return pr.names[p.id] != p.name }
	if pr.hasMembers && (len(players) != len(pr.names) || slices.ContainsFunc(players, renamed)) {
		pr.reload()
	}
}

// areaAt returns the area that a cell belongs to, or nil.
func (pr *protection) areaAt(at world.Point) *store.Area {
	if i := pr.current.AreaAt(at); i != engine.NoArea {
		return &pr.host.saved.Protected[i]
	}
	return nil
}

// letsBuild reports whether protection lets a player build in a cell.
func (pr *protection) letsBuild(p *Peer, at world.Point) bool {
	area := pr.areaAt(at)
	return area == nil || p.operator || isAreaMember(*area, p)
}

// isAreaMember reports whether a player has the name of a member, and the key or the
// address that was saved with it. A key alone is not enough, since a player's bots have it too.
func isAreaMember(area store.Area, p *Peer) bool {
	return slices.ContainsFunc(area.Members, func(m store.Identity) bool {
		return strings.EqualFold(m.Name, p.name) && (m.Key == "" || m.Key == p.origin.Key) &&
			(!m.Address.IsValid() || AddressGroup(m.Address) == p.address())
	})
}
