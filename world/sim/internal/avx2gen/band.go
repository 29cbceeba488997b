package main

import (
	"reflect"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/internal/grid"
)

const (
	wordSize  = 8
	planeSize = grid.BandRows * wordSize
	cacheLine = 64
)

// offset returns where a field of T lies, or an element of it if it is an array.
func offset[T any](name string, indexes ...int) int {
	field, ok := reflect.TypeFor[T]().FieldByName(name)
	if !ok {
		panic("no field " + name)
	}
	at, t := int(field.Offset), field.Type
	for _, i := range indexes {
		t = t.Elem()
		at += i * int(t.Size())
	}
	return at
}

// A band is the registers that address a [grid.Batch], and the band of it that is being worked on.
type band struct {
	batch, y, signals reg.Register
	colors            reg.Register // nil for rules that leave the colours alone
}

// function begins one of the functions of a [grid.Vector].
func function(name, params string, hasColors bool) *band {
	build.TEXT(name, attr.NOSPLIT, "func("+params+" *struct{})")
	b := &band{batch: build.Load(build.Param("b"), build.GP64()), y: build.GP64(), signals: build.GP64()}
	if hasColors {
		b.colors = build.GP64()
	}
	return b
}

func (b *band) field(name string) operand.Mem {
	return operand.Mem{Base: b.batch, Disp: offset[grid.Batch](name)}
}

// rows addresses the band's rows in an array of the batch that has a word for each row.
func (b *band) rows(name string, indexes ...int) operand.Mem {
	return operand.Mem{Base: b.batch, Disp: offset[grid.Batch](name, indexes...), Index: b.y, Scale: wordSize}
}

// A part is one of the two parts of a band that a chunk has in one array.
type part interface{ grid.Signals | grid.Colors }

// find loads the address of a part of the band at row y, from a parameter that is a [grid.Bands].
func find[T part](b *band, param string, to reg.Register) {
	t, bands := reflect.TypeFor[T](), build.Load(build.Param(param), build.GP64())
	build.IMUL3Q(operand.U32(t.Size()/grid.BandRows), b.y, to)
	build.ADDQ(operand.Mem{Base: bands, Disp: offset[grid.Bands](t.Name())}, to)
}

// prefetch starts to load a part of the same band of the upcoming chunk. A world too large
// for the cache otherwise spends most of a step waiting.
func prefetch[T part](b *band) {
	upcoming := build.GP64()
	find[T](b, "upcoming", upcoming)
	for at := 0; at < int(reflect.TypeFor[T]().Size()); at += cacheLine {
		build.PREFETCHT0(operand.Mem{Base: upcoming, Disp: at})
	}
}

// loop runs body for each band that Starts marks. There must be at least one.
func (b *band) loop(body func()) {
	left := build.GP64()
	build.MOVQ(b.field("Starts"), left)
	build.Label("next_band")
	build.TZCNTQ(left, b.y)
	if find[grid.Signals](b, "bands", b.signals); b.colors != nil {
		find[grid.Colors](b, "bands", b.colors)
	}
	body()
	build.BLSRQ(left, left)
	build.JNZ(operand.LabelRef("next_band"))
	build.VZEROUPPER()
}

func (b *band) signal(name string, indexes ...int) plane {
	return operand.Mem{Base: b.signals, Disp: offset[grid.Signals](name, indexes...)}
}

func (b *band) color(name string, indexes ...int) plane {
	return operand.Mem{Base: b.colors, Disp: offset[grid.Colors](name, indexes...)}
}

func (b *band) is(block world.Block) plane {
	if i, ok := grid.ConductIndex(block); ok {
		return b.signal("Is", i)
	}
	blocks := build.Load(build.Param("bands"), build.GP64())
	build.MOVQ(operand.Mem{Base: blocks, Disp: offset[grid.Bands]("Blocks"), Index: b.y, Scale: wordSize / grid.BandRows}, blocks)
	return operand.Mem{Base: blocks, Disp: offset[grid.Blocks]("Is", int(block))}
}

func (b *band) faces(d world.Dir) plane { return b.signal("Faces", int(d)) }
func (b *band) sides(d world.Dir) plane { return b.signal("Sides", int(d)) }

func (b *band) bit(n grid.Nibble, i int) plane {
	if n < grid.Foreground {
		return b.signal("Param", int(n), i)
	}
	return b.color("Color", int(n-grid.Foreground), i)
}

func (b *band) bits(n grid.Nibble) charges { return each(func(i int) plane { return b.bit(n, i) }) }

// in returns the charge that reaches each cell from one side.
func (b *band) in(side world.Dir) charges {
	return each(func(i int) plane { return b.rows("In", int(side), i, grid.BandRows) })
}

// present stores bit i of the charge that the band's cells show to side d.
func (b *band) present(d world.Dir, i int, p plane) {
	row := grid.BandRows
	switch d {
	case world.West:
		build.VPSRLQ(operand.U8(1), p, p)
	case world.East:
		build.VPADDQ(p, p, p)
	case world.North:
		row--
	case world.South:
		row++
	}
	build.VMOVDQU(p, b.rows("In", int(d.Opposite()), i, row))
}

// ifRows runs rare if a mask of rows in the batch marks any of the band's, and otherwise
// usual, which may be nil.
func (b *band) ifRows(mask string, rare, usual func()) {
	rows := build.GP64()
	build.SHRXQ(b.y, b.field(mask), rows)
	build.TESTB(operand.U8(1<<grid.BandRows-1), rows.As8())
	ifNonzero(mask, rare, usual)
}

func presentFunction(rules ruleSet) {
	b := function("presentAVX2", "b, bands", rules.hasColors)
	b.loop(func() { rules.present(b) })
	build.RET()
}
