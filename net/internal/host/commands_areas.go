package host

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

func areaCommands() []command {
	return []command{
		{"protect", "[X1 Y1 X2 Y2]", admin, protect, "Protect the land between two corners from all but operators and its members, or list such areas."},
		{"unprotect", "[X1 Y1 X2 Y2]", admin, unprotect, "Free the land between two corners, or the areas that you stand in."},
		{"members", "[X Y]", 0, listAreaMembers, "Show who may build in a protected area."},
		{"addmember", "NAME [X Y]", admin, addAreaMember, "Let a player build and push in a protected area."},
		{"delmember", "NAME [X Y]", admin, removeAreaMember, "Take a player off an area's members."},
	}
}

var oneCell = world.Pt(1, 1)

// area reads two opposite corners, both of which are in the area.
func (c *call) area() (world.Rect, error) {
	corners, err := c.points(2)
	if err != nil {
		return world.Rect{}, err
	}
	a, b := corners[0], corners[1]
	return world.Rect{Min: world.Pt(min(a.X, b.X), min(a.Y, b.Y)), Max: world.Pt(max(a.X, b.X), max(a.Y, b.Y)).Add(oneCell)}, nil
}

func describeArea(r world.Rect) string { return fmt.Sprintf("%v to %v", r.Min, r.Max.Sub(oneCell)) }

func describeParts(area store.Area) string {
	var parts []string
	for _, part := range area.Parts {
		parts = append(parts, describeArea(part))
	}
	return strings.Join(parts, " and ")
}

func protect(c *call) error {
	if c.args == "" {
		var areas []string
		for _, area := range c.saved.Protected {
			areas = append(areas, describeParts(area))
		}
		c.list("Protected", areas)
		return errUsage
	}
	r, err := c.area()
	same := func(a store.Area) bool { return slices.Equal(a.Parts, []world.Rect{r}) }
	if err == nil && !slices.ContainsFunc(c.saved.Protected, same) { // a second would hide the members of the first
		err = setProtected(c, append(slices.Clone(c.saved.Protected), store.NewArea(r)))
	}
	if err == nil {
		c.reply("Protected %s.", describeArea(r))
	}
	return err
}

func unprotect(c *call) error {
	leftOf := func(part world.Rect) []world.Rect {
		if part.Contains(c.player.position()) {
			return nil
		}
		return []world.Rect{part}
	}
	if c.args != "" || c.player == nil {
		hole, err := c.area()
		if err != nil {
			return err
		}
		leftOf = func(part world.Rect) []world.Rect { return without(part, hole) }
	}
	var areas []store.Area
	changed := false
	for _, area := range c.saved.Protected {
		rest := store.Area{Members: area.Members}
		for _, part := range area.Parts {
			rest.Parts = append(rest.Parts, leftOf(part)...)
		}
		if changed = changed || !slices.Equal(rest.Parts, area.Parts); len(rest.Parts) > 0 {
			areas = append(areas, rest)
		}
	}
	if !changed {
		return errors.New("none of that land is protected")
	}
	if err := setProtected(c, areas); err != nil {
		return err
	}
	c.reply("That land is no longer protected.")
	return nil
}

func setProtected(c *call, areas []store.Area) error {
	parts := 0
	for _, area := range areas {
		parts += len(area.Parts)
	}
	if parts > maxProtected {
		return fmt.Errorf("too many protected areas: the limit is %d", maxProtected)
	}
	c.saved.Protected = areas
	saveAreas(c)
	return nil
}

func saveAreas(c *call) {
	c.saveSettings()
	c.protection.reload()
}

// without returns what is left of r round a hole: up to four rectangles.
func without(r, hole world.Rect) []world.Rect {
	west, north := max(r.Min.X, hole.Min.X), max(r.Min.Y, hole.Min.Y)
	east, south := min(r.Max.X, hole.Max.X), min(r.Max.Y, hole.Max.Y)
	if west >= east || north >= south {
		return []world.Rect{r}
	}
	return slices.DeleteFunc([]world.Rect{
		{Min: r.Min, Max: world.Pt(r.Max.X, north)},
		{Min: world.Pt(r.Min.X, north), Max: world.Pt(west, south)},
		{Min: world.Pt(east, north), Max: world.Pt(r.Max.X, south)},
		{Min: world.Pt(r.Min.X, south), Max: r.Max},
	}, world.Rect.Empty)
}

// readProtectedArea reads the rest of the arguments as a point, and returns the area that it belongs to.
func readProtectedArea(c *call) (*store.Area, error) {
	at, err := c.pointOrHere()
	if err != nil {
		return nil, err
	}
	if area := c.protection.areaAt(at); area != nil {
		return area, nil
	}
	return nil, fmt.Errorf("there is no protected area at %v", at)
}

func listAreaMembers(c *call) error {
	area, err := readProtectedArea(c)
	if err != nil {
		return err
	}
	var names []string
	for _, m := range area.Members {
		names = append(names, m.Name)
	}
	c.list("Members of "+describeParts(*area), names)
	return nil
}

// takeAreaMember reads a name and an area. It returns the area, and its members but for any of that name.
func takeAreaMember(c *call) (name string, area *store.Area, others []store.Identity, err error) {
	if name, err = readName(c); err == nil {
		area, err = readProtectedArea(c)
	}
	if err != nil {
		return "", nil, nil, err
	}
	named := func(m store.Identity) bool { return strings.EqualFold(m.Name, name) }
	return name, area, slices.DeleteFunc(slices.Clone(area.Members), named), nil
}

func addAreaMember(c *call) error {
	name, area, others, err := takeAreaMember(c)
	if err != nil {
		return err
	}
	if len(others) >= maxAreaMembers {
		return fmt.Errorf("too many members: the limit is %d", maxAreaMembers)
	}
	who := store.Identity{Name: name, Key: c.names.keyOf(name)}
	if m := c.participants().named(name); m != nil {
		who = m.identity()
	}
	if who.Key != "" {
		who.Address = netip.Addr{}
	}
	area.Members = append(others, who)
	saveAreas(c)
	if c.reply("%s may build in %s.", describeIdentity(who), describeParts(*area)); who == (store.Identity{Name: name}) {
		c.reply("No key has that name yet, so that is whoever takes it.")
	}
	return nil
}

func removeAreaMember(c *call) error {
	name, area, others, err := takeAreaMember(c)
	if err != nil {
		return err
	}
	if len(others) == len(area.Members) {
		return fmt.Errorf("there is no member called %q in that area: /members lists them", name)
	}
	area.Members = others
	saveAreas(c)
	c.reply("%s is no longer a member of %s.", name, describeParts(*area))
	return nil
}
