package op

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/px64/px64/world"
)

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
	at, size := Attrs{{"x", number}, {"y", number}, {"dx", number}, {"dy", number}}, Attrs{{"w", number}, {"h", number}}
	look := Attrs{{"char", number}, {"color", number}}
	block, dir, name, within := Attrs{{"block", word}}, Attrs{{"dir", word}}, Attrs{{"name", word}}, Attrs{{"within", number}}
	rest := Attrs{{"param", number}, {"pushium", look}, {"pushiumchar", number}, {"pushiumcolor", number}, {"bullet", word}}
	file := Attrs{{"file", word}}
	source := Attrs{{"part", word}, {"blueprint", word}, {"turn", number}, {"mirror", number}, {"flip", number}}
	trial := Attrs{{sandboxFlag, number}}
	return []operation{
		{"move", "Takes one step, or walks to a place.", slices.Concat(dir, at, trial), readMove},
		{"goto", "Walks to a place by the shortest way.", slices.Concat(at, within, trial), readGoto},
		{"follow", "Stays near a player. With no player, stops.", slices.Concat(name, within), readFollow},
		{"place", "Builds a block, or all that the entity contains.", slices.Concat(at, block, look, dir, rest, trial), readPlace},
		{"shoot", "Fires a bullet.", slices.Concat(dir, trial), func(a *args) Action { return Do{world.Shoot{Dir: a.dir()}} }},
		{"respawn", "Goes back to the spawn point.", trial, func(*args) Action { return Do{world.Respawn{}} }},
		{"talk", "Says a line to everyone, or to one player.", Attrs{{"say", word}}, readTalk},
		{"wait", "Lets ticks pass.", slices.Concat(Attrs{{"ticks", number}}, trial), readWait},
		{"sync", "Waits until the server has all that was sent.", nil, func(*args) Action { return Sync{} }},
		{"look", "Shows an area, a cell, an object or a type.", slices.Concat(at, size, name, trial), readLook},
		{"find", "Shows the nearest cell that matches.", slices.Concat(block, look, Attrs{{"radius", number}}, trial), readFind},
		{"listen", "Chooses the events to hear.", Attrs{{"events", List{word}}}, readListen},
		{"stop", "Ends the operation that is running, and those that wait.", nil, func(*args) Action { return Stop{} }},
		{"command", "Gives the server a command, and returns its answer.", Attrs{{"line", word}}, readCommand},
		{"dress", "Changes the bot's name or look.", slices.Concat(name, look), readDress},
		{"copy", "Copies an area as a blueprint.", slices.Concat(at, size, file, trial), readCopy},
		{"paste", "Builds what was copied, a blueprint or a library part.", slices.Concat(at, source, file, trial), readPaste},
		{"whatif", "Makes a copy of the world, to try operations in.", slices.Concat(at, size), readWhatIf},
	}
}

// Names lists the operations.
func Names() (names []string) {
	for _, o := range operations() {
		names = append(names, o.name)
	}
	return names
}

// sandboxFlag is the argument that makes an operation act on the copy of the world.
const sandboxFlag = "whatif"

// InSandbox reports whether an operation is for the copy of the world.
func InSandbox(o Op) bool {
	return slices.ContainsFunc(o.Ent.Attrs, func(a Attr) bool {
		on, _ := parseFlag(a.Value) // Interpret reports a wrong value
		return on && CanonicalName(a.Name) == sandboxFlag
	})
}

// An Interpreter checks operations, and looks up their IDs and locations in a view.
type Interpreter struct {
	world.View
	// Host is the server's name, which an ID may have in front.
	Host string
	// Displaced, unless nil, is why nothing may be built relative to the bot.
	Displaced error
}

// Interpret returns the action that o asks for, or says what is wrong with it.
func (in Interpreter) Interpret(o Op) (Action, error) {
	for _, kind := range operations() {
		if kind.name != CanonicalName(o.Name) {
			continue
		}
		a := newArgs(in, kind, o)
		a.flag(sandboxFlag)
		if action := kind.read(a); a.err == nil {
			return action, nil
		}
		return nil, fmt.Errorf("%s: %w", kind.name, a.err)
	}
	if o.Name == "" {
		return nil, errors.New("the operation has no name: use one of " + strings.Join(Names(), ", "))
	}
	return nil, fmt.Errorf("unknown operation %.40q: use one of %s", o.Name, strings.Join(Names(), ", "))
}
