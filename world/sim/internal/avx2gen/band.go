package main

import (
	"maps"
	"reflect"
	"slices"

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

// usedLines is the cache lines of a band that the code so far always reads, by offset. Those
// that have been prefetched are false.
var usedLines = map[int]bool{}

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
type band struct{ batch, planes, y reg.Register }

// function begins one of the functions of a [grid.Vector].
func function(name string) *band {
	build.TEXT(name, attr.NOSPLIT, "func(b, bands, upcoming *struct{})")
	return &band{batch: build.Load(build.Param("b"), build.GP64()), planes: build.GP64(), y: build.GP64()}
}

func (b *band) field(name string) operand.Mem {
	return operand.Mem{Base: b.batch, Disp: offset[grid.Batch](name)}
}

// rows addresses the band's rows in an array of the batch that has a word for each row.
func (b *band) rows(name string, indexes ...int) operand.Mem {
	return operand.Mem{Base: b.batch, Disp: offset[grid.Batch](name, indexes...), Index: b.y, Scale: wordSize}
}

// find loads the address of the band at row y, from a parameter that is a [grid.Bands].
func (b *band) find(list string, to reg.Register) {
	build.Load(build.Param(list), to)
	build.MOVQ(operand.Mem{Base: to, Index: b.y, Scale: wordSize / grid.BandRows}, to)
}

// loop runs body for each band that Starts marks. There must be at least one.
func (b *band) loop(body func()) {
	left := build.GP64()
	build.MOVQ(b.field("Starts"), left)
	build.Label("next_band")
	build.TZCNTQ(left, b.y)
	b.find("bands", b.planes)
	body()
	build.BLSRQ(left, left)
	build.JNZ(operand.LabelRef("next_band"))
	build.VZEROUPPER()
}

func (b *band) plane(name string, indexes ...int) plane {
	at := offset[grid.Band](name, indexes...)
	if _, used := usedLines[at&^(cacheLine-1)]; !used {
		usedLines[at&^(cacheLine-1)] = true
	}
	return operand.Mem{Base: b.planes, Disp: at}
}

func (b *band) is(block world.Block) plane { return b.plane("Is", grid.IsIndex(block)) }
func (b *band) faces(d world.Dir) plane    { return b.plane("Faces", int(d)) }

func (b *band) bit(n grid.Nibble, i int) plane { return b.plane("Bits", int(n), i) }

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

// prefetch starts to load the same band of the upcoming chunk. A world too large for
// the cache otherwise spends most of a step waiting.
func (b *band) prefetch() {
	upcoming := build.GP64()
	b.find("upcoming", upcoming)
	for _, at := range slices.Sorted(maps.Keys(usedLines)) {
		if usedLines[at] {
			build.PREFETCHT0(operand.Mem{Base: upcoming, Disp: at})
		}
		usedLines[at] = false
	}
}

func presentFunction(rules func(*band)) {
	b := function("presentAVX2")
	b.loop(func() { rules(b); b.prefetch() })
	build.RET()
}
