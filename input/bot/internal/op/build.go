package op

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// MaxInlineCells is the largest blueprint that a reply holds. A paste of it fits in [MaxBytes].
const MaxInlineCells = 256 * 256

func readPlace(a *args) Action {
	a.building = true
	if a.ent.Contains == nil {
		return Build{a.placements()}
	}
	origin, _ := a.location()
	var places []world.Place
	for i, part := range a.ent.Contains {
		inner := a.inside(part, origin)
		if inner.building = true; inner.has(sandboxFlag) {
			inner.fail(fmt.Errorf("%q belongs to the whole operation", sandboxFlag))
		}
		if places = append(places, inner.placements()...); inner.err != nil {
			a.fail(fmt.Errorf("part %d: %w", i+1, inner.err))
			break
		}
	}
	return Build{places}
}

// placements returns what builds one cell: its block, and then any pushium on that.
func (a *args) placements() []world.Place {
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
	// A cell from a look is built at rest: its parameter only says how it looks unlit.
	if a.has("param") && block != world.Pushium {
		rest := world.Cell{Block: block, Param: uint8(a.intBetween("param", 0, math.MaxUint8, 0))}.WithLook(look).AtRest()
		if look.Color = rest.Look().Color; rest.Block != block {
			block, look = rest.Block, rest.Look()
		}
	}
	places := []world.Place{{At: at, Block: block, Look: look}}
	if pushium, given := a.pushium(); given {
		places = append(places, world.Place{At: at, Block: world.Pushium, Look: pushium})
	}
	return places
}

// pushium reads the look of a cell's pushium: nested as a sight has it, or as two
// arguments for a format that cannot nest.
func (a *args) pushium() (look world.Look, given bool) {
	var attrs Attrs
	if a.has("pushium") {
		var nested bool
		if attrs, nested = a.ent.Get("pushium").(Attrs); !nested {
			a.fail(errors.New(`"pushium" holds "char" and "color"`))
		}
	}
	for _, name := range []string{"char", "color"} {
		if a.has("pushium" + name) {
			attrs = append(slices.Clip(attrs), Attr{name, a.ent.Get("pushium" + name)})
		}
	}
	if attrs == nil {
		return look, false
	}
	outer := &args{resolver: resolver{in: a.in}, kind: operation{attrs: lookAttrs(look)}}
	inner := outer.inside(Ent{Types: []ID{ID(world.Pushium.String())}, Attrs: attrs}, world.Point{})
	look = world.Look{Char: inner.char(), Color: inner.color()}
	a.check("pushium", inner.err)
	return look, true
}

func readCopy(a *args) Action {
	a.requiredArea()
	return Copy{a.checkedArea(), a.optionalText("file")}
}

func readWhatIf(a *args) Action {
	if len(a.ent.Attrs) == 0 && a.ent.Loc == nil {
		return WhatIf{}
	}
	return WhatIf{a.checkedArea()}
}

func readPaste(a *args) Action {
	a.building = true
	paste := Paste{At: a.requiredLocation(), File: a.optionalText("file")}
	switch sources := slices.DeleteFunc([]string{"part", "blueprint", "file"}, func(name string) bool { return !a.has(name) }); {
	case len(sources) > 1:
		a.fail(fmt.Errorf("give %q or %q, not both", sources[0], sources[1]))
	case a.has("part"):
		paste.Blueprint = a.part()
	case a.has("blueprint"):
		file, err := base64.StdEncoding.DecodeString(strings.TrimSpace(a.text("blueprint")))
		if err == nil {
			paste.Blueprint, err = world.ReadBlueprint(bytes.NewReader(file))
		}
		a.check("blueprint", err)
	}
	if a.flag("mirror") {
		paste.Transforms = append(paste.Transforms, edit.Mirror)
	}
	if a.flag("flip") {
		paste.Transforms = append(paste.Transforms, edit.Flip)
	}
	turn := a.intBetween("turn", -360, 360, 0)
	if turn%90 == 0 {
		turn /= 90
	} else if max(turn, -turn) > 4 {
		a.fail(fmt.Errorf(`"turn" is %d: use 1, 2 or 3 quarter turns clockwise, or 90, 180 or 270 degrees`, turn))
	}
	for range turn & 3 {
		paste.Transforms = append(paste.Transforms, edit.Clockwise)
	}
	return paste
}

func (a *args) part() *world.Blueprint {
	name := a.text("part")
	var names []string
	for _, part := range assets.Library() {
		if names = append(names, part.Name); part.Name == CanonicalName(name) {
			return part.Blueprint
		}
	}
	a.fail(fmt.Errorf("the library has no %.40q: use one of %s", name, strings.Join(names, ", ")))
	return nil
}

// CopyReply returns the reply to a copy, with the blueprint unless that is too large.
func CopyReply(b *world.Blueprint) Op {
	size := b.Bounds().Size()
	attrs := sizeAttrs(size)
	if size.X*size.Y <= MaxInlineCells {
		attrs = append(attrs, Attr{"blueprint", String(EncodeBlueprint(b))})
	}
	return Op{Name: "ok", Ent: Ent{Attrs: attrs}}
}

// PasteReply returns the reply to a paste, which is the area that it covered.
func PasteReply(at, size world.Point) Op {
	return Op{Name: "ok", Ent: Ent{Loc: &Loc{At: at}, Attrs: sizeAttrs(size)}}
}

func sizeAttrs(size world.Point) Attrs { return Attrs{{"w", Int(size.X)}, {"h", Int(size.Y)}} }

// EncodeBlueprint returns a blueprint's .6cf file in base64.
func EncodeBlueprint(b *world.Blueprint) string {
	var file bytes.Buffer
	_ = world.WriteBlueprint(&file, b) // writing to a buffer cannot fail
	return base64.StdEncoding.EncodeToString(file.Bytes())
}

// WithCells returns a sight of the copy of the world with its [Sight.Whole] set.
func WithCells(sight Op, v world.View, area world.Rect) Op {
	if size := area.Size(); size.X*size.Y <= MaxInlineCells {
		sight.Sight.Whole, _ = world.NewBlueprint(size.X, size.Y) // not too large
		for p := range area.Points() {
			cell, _ := v.Cell(p)
			sight.Sight.Whole.Set(p.Sub(area.Min), cell)
		}
	}
	return sight
}
