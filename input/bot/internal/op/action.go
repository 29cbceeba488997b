package op

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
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
	// Stop ends the operations before it.
	Stop struct{}
	// Command is a line for the server, whose answer is wanted.
	Command struct{ Line string }
	// Copy keeps an area for a later paste, and saves it if File is not empty.
	Copy struct {
		Area world.Rect
		File string
	}
	// Paste builds a blueprint, or else a file, or else what was last copied.
	Paste struct {
		At         world.Point
		Blueprint  *world.Blueprint
		File       string
		Transforms []edit.Transform
	}
	// WhatIf makes a copy of the world, which has Area unless that is empty.
	WhatIf struct{ Area world.Rect }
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
func (Stop) action()          {}
func (Command) action()       {}
func (Copy) action()          {}
func (Paste) action()         {}
func (WhatIf) action()        {}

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

func readCommand(a *args) Action {
	line := strings.TrimSpace(text.Clean(a.text("line")))
	if strings.TrimPrefix(line, "/") == "" {
		a.fail(errors.New(`"line" is empty`))
	}
	return Command{line}
}

func readDress(a *args) Action {
	self := a.self()
	dress := world.Dress{Name: cmp.Or(a.optionalText("name"), self.Name), Look: self.Look}
	if a.has("char") {
		dress.Look.Char = a.char()
	}
	if a.has("color") {
		dress.Look.Color = a.color()
	}
	return Do{dress}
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
	return Look{a.checkedArea(), a.ent.Stamp}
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
