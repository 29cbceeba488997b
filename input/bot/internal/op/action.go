package op

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

// The limits on an operation's arguments.
const (
	MaxLookSide  = 2048
	MaxLookCells = 512 * 512
	MaxRadius    = 255
	MaxWait      = 24 * 60 * 60 * world.TicksPerSecond
)

// An Action is what an operation asks for.
type Action interface{ action() }

type (
	// Do is a single command.
	Do struct{ Command world.Command }
	// Build is one placement or more.
	Build struct{ Places []world.Place }
	// Goto walks until the bot is within some steps of a point.
	Goto struct {
		At     world.Point
		Within int
	}
	// Follow keeps the bot within some steps of an object.
	Follow struct {
		ID     world.ID
		Within int
	}
	// StopFollowing stops following.
	StopFollowing struct{}
	// Wait lets ticks pass.
	Wait struct{ Ticks int }
	// Sync waits until the server has everything.
	Sync struct{}
	// Look asks for an area, or for what has changed in it since a stamp.
	Look struct {
		Area  world.Rect
		Since Stamp
	}
	// Inspect asks for an object, or for what has changed about it since a stamp.
	Inspect struct {
		ID    world.ID
		Since Stamp
	}
	// Describe is a look at a type. It holds the reply.
	Describe struct{ Type Ent }
	// Find asks for the matching cell that is nearest to the bot.
	Find struct {
		Radius int
		Match  func(world.Cell) bool
	}
	// Listen chooses the events to report, by name.
	Listen struct{ Events []string }
)

func (Do) action()            {}
func (Build) action()         {}
func (Goto) action()          {}
func (Follow) action()        {}
func (StopFollowing) action() {}
func (Wait) action()          {}
func (Sync) action()          {}
func (Look) action()          {}
func (Inspect) action()       {}
func (Describe) action()      {}
func (Find) action()          {}
func (Listen) action()        {}

// An operation is the definition of one kind of [Op].
type operation struct {
	name, help string
	attrs      Attrs // the arguments, each with a value that gives its type
	read       func(*args) Action
}

// operations lists every operation. A new one needs a row here, and a case in package
// bot if it returns a new kind of Action.
func operations() []operation {
	number, word := Int(0), String("")
	at := Attrs{{"x", number}, {"y", number}, {"dx", number}, {"dy", number}}
	look := Attrs{{"block", word}, {"char", number}, {"color", number}}
	dir, name, within := Attrs{{"dir", word}}, Attrs{{"name", word}}, Attrs{{"within", number}}
	return []operation{
		{"move", "Takes one step, or walks to a place.", slices.Concat(dir, at), readMove},
		{"goto", "Walks to a place by the shortest way.", slices.Concat(at, within), readGoto},
		{"follow", "Stays near a player. With no player, stops.", slices.Concat(name, within), readFollow},
		{"place", "Builds a block, or all that the entity contains.", slices.Concat(at, look, dir), readPlace},
		{"shoot", "Fires a bullet.", dir, func(a *args) Action { return Do{world.Shoot{Dir: a.dir()}} }},
		{"respawn", "Goes back to the spawn point.", nil, func(*args) Action { return Do{world.Respawn{}} }},
		{"talk", "Says a line to everyone, or to one player.", Attrs{{"say", word}}, readTalk},
		{"wait", "Lets ticks pass.", Attrs{{"ticks", number}}, readWait},
		{"sync", "Waits until the server has all that was sent.", nil, func(*args) Action { return Sync{} }},
		{"look", "Shows an area, a cell, an object or a type.", slices.Concat(at, Attrs{{"w", number}, {"h", number}}, name), readLook},
		{"find", "Shows the nearest cell that matches.", slices.Concat(look, Attrs{{"radius", number}}), readFind},
		{"listen", "Chooses the events to hear.", Attrs{{"events", List{word}}}, readListen},
	}
}

// An Interpreter checks operations, and looks up their IDs and locations in a view.
type Interpreter struct {
	world.View
	// Host is the server's name, which an ID may have in front.
	Host string
}

// Interpret returns the action that o asks for, or says what is wrong with it.
func (in Interpreter) Interpret(o Op) (Action, error) {
	var names []string
	for _, kind := range operations() {
		if names = append(names, kind.name); kind.name != CanonicalName(o.Name) {
			continue
		}
		a := newArgs(in, kind, o)
		if action := kind.read(a); a.err == nil {
			return action, nil
		}
		return nil, fmt.Errorf("%s: %w", kind.name, a.err)
	}
	if o.Name == "" {
		return nil, fmt.Errorf("the operation has no name: use one of %s", strings.Join(names, ", "))
	}
	return nil, fmt.Errorf("unknown operation %.40q: use one of %s", o.Name, strings.Join(names, ", "))
}

func readMove(a *args) Action {
	if a.ent.ID != "" && a.object(a.ent.ID).ID != world.Self {
		a.fail(errors.New(`a bot moves only "self"`))
	}
	to, given := a.location()
	if !given {
		return Do{world.Move{Dir: a.dir()}}
	}
	if a.has("dir") {
		a.fail(errors.New(`give "dir" or a place, not both`))
	}
	for _, d := range world.Dirs() {
		if a.self().At.Step(d) == to {
			return Do{world.Move{Dir: d}}
		}
	}
	return Goto{At: to}
}

func readGoto(a *args) Action {
	return Goto{a.requiredLocation(), a.intBetween("within", 0, MaxRadius, 0)}
}

func readFollow(a *args) Action {
	leader, given := a.player()
	if !given && a.to != "" {
		leader, given = a.object(a.to), true
	}
	if !given {
		return StopFollowing{}
	}
	if leader.ID == world.Self {
		a.fail(errors.New("a bot cannot follow itself"))
	}
	return Follow{leader.ID, a.intBetween("within", 0, MaxRadius, 1)}
}

func readPlace(a *args) Action {
	if len(a.ent.Contains) == 0 {
		return Build{[]world.Place{a.placement()}}
	}
	origin, _ := a.location()
	var places []world.Place
	for i, part := range a.ent.Contains {
		inner := a.inside(part, origin)
		if places = append(places, inner.placement()); inner.err != nil {
			a.fail(fmt.Errorf("part %d: %w", i+1, inner.err))
			break
		}
	}
	return Build{places}
}

func (a *args) placement() world.Place {
	at := a.requiredLocation()
	block, given := a.block()
	if !given {
		a.missing("block")
	}
	look := world.Look{Char: a.char(), Color: a.color()}
	if a.has("dir") {
		var faces bool
		if look.Char, faces = block.Pointing(a.dir()); !faces {
			a.fail(fmt.Errorf(`a %s faces nowhere: leave out "dir"`, block.Title()))
		}
	}
	return world.Place{At: at, Block: block, Look: look}
}

func readTalk(a *args) Action {
	line := text.Clean(a.text("say"))
	if strings.TrimSpace(line) == "" {
		a.fail(errors.New(`"say" is empty`))
	}
	if _, isCell, _ := a.cell(a.to); a.to != "" && !isCell {
		if recipient := a.object(a.to); recipient.ID != world.Self {
			line = "/msg " + recipient.Name + " " + line
		}
	}
	return Do{world.Say{Text: line}}
}

func readWait(a *args) Action {
	if !a.has("ticks") {
		a.missing("ticks")
	}
	return Wait{a.intBetween("ticks", 0, MaxWait, 0)}
}

func readLook(a *args) Action {
	if typ, ok := a.typeNamed(a.ent.ID); ok {
		typ.Instances = instances(typ.ID, a.in)
		return Describe{typ}
	}
	if _, isCell, _ := a.cell(a.ent.ID); !isCell {
		if o, given := a.player(); given {
			return Inspect{o.ID, a.ent.Stamp}
		}
	}
	area := a.area()
	size := area.Size()
	switch {
	case max(size.X, size.Y) > MaxLookSide || size.X*size.Y > MaxLookCells:
		a.fail(fmt.Errorf("%d by %d is too much: the limit is %d cells, and %d on a side", size.X, size.Y, MaxLookCells, MaxLookSide))
	case !area.Min.Valid() || !area.Max.Sub(world.Pt(1, 1)).Valid():
		a.fail(errors.New("the area reaches beyond the edge of the world"))
	}
	return Look{area, a.ent.Stamp}
}

func readFind(a *args) Action {
	byChar, byColor := a.has("char"), a.has("color")
	block, byBlock := a.block()
	if !byBlock && !byChar && !byColor {
		a.fail(errors.New(`say what to find, with "block", "char" or "color"`))
	}
	char, color := a.char(), a.color()
	return Find{a.intBetween("radius", 0, MaxRadius, world.ChunkSize), func(c world.Cell) bool {
		is, look := !byBlock || c.Block == block, c.Look()
		if block == world.Pushium {
			is, look = c.HasPushium(), c.Pushium
		}
		return is && (!byChar || look.Char == char) && (!byColor || look.Color == color)
	}}
}

func readListen(a *args) Action {
	var chosen []string
	for _, name := range a.words("events") {
		switch name = CanonicalName(name); {
		case name == "all":
			chosen = append(chosen, eventNames...)
		case slices.Contains(eventNames, name):
			chosen = append(chosen, name)
		default:
			a.fail(fmt.Errorf("unknown event %.40q: use all, or any of %s", name, strings.Join(eventNames, ", ")))
		}
	}
	slices.Sort(chosen)
	return Listen{slices.Compact(chosen)}
}
