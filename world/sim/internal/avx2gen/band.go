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
func function(name string, hasColors bool) *band {
	build.TEXT(name, attr.NOSPLIT, "func(b, bands, upcoming *struct{})")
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

// finder loads the address of a chunk's array of T, which is in the [grid.Bands] that param
// points to. The function that it returns loads the address of the band at row y.
func finder[T grid.Signals | grid.Colors](b *band, param string) func(to reg.Register) {
	part, array := reflect.TypeFor[T](), build.Load(build.Param(param), build.GP64())
	build.MOVQ(operand.Mem{Base: array, Disp: offset[grid.Bands](part.Name())}, array)
	return func(to reg.Register) {
		build.IMUL3Q(operand.U32(part.Size()/grid.BandRows), b.y, to)
		build.ADDQ(array, to)
	}
}

// loop runs body for each band that Starts marks. There must be at least one.
//
// It also prefetches one half of the same band of the upcoming chunk. A world too large for
// the cache otherwise spends much of a step waiting.
func (b *band) loop(half int, body func()) {
	left := build.GP64()
	build.MOVQ(b.field("Starts"), left)
	starts := []func(){start[grid.Signals](b, b.signals, half)}
	if b.colors != nil {
		starts = append(starts, start[grid.Colors](b, b.colors, half))
	}
	build.Label("next_band")
	build.TZCNTQ(left, b.y)
	for _, start := range starts {
		start()
	}
	body()
	build.BLSRQ(left, left)
	build.JNZ(operand.LabelRef("next_band"))
	build.VZEROUPPER()
}

// start returns what begins the work on each band, for its part T: finding it, and prefetching.
func start[T grid.Signals | grid.Colors](b *band, part reg.Register, half int) func() {
	find, findUpcoming := finder[T](b, "bands"), finder[T](b, "upcoming")
	return func() {
		find(part)
		upcoming := build.GP64()
		findUpcoming(upcoming)
		for at := half * cacheLine; at < int(reflect.TypeFor[T]().Size()); at += 2 * cacheLine {
			build.PREFETCHT0(operand.Mem{Base: upcoming, Disp: at})
		}
	}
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

// testDevices sets the zero flag unless the band has devices.
func (b *band) testDevices() {
	rows := build.GP64()
	build.SHRXQ(b.y, b.field("DeviceRows"), rows)
	build.TESTB(operand.U8(1<<grid.BandRows-1), rows.As8())
}

func presentFunction(rules ruleSet) {
	b := function("presentAVX2", rules.hasColors)
	b.loop(0, func() { rules.present(b) })
	build.RET()
}
