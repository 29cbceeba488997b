package forge_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge"
)

func TestAddsInBlocks(t *testing.T) {
	followsInBlocks(t, parse(t, "s = a[2:0] + b[2:0]"), additions(3))
}

func TestAwkwardPins(t *testing.T) {
	l := parse(t, `.inputs a unused b
		.outputs a zero one copy twin
		.names zero
		.names one
		1
		.names b copy
		0 1
		.conn copy twin`)
	followsInBlocks(t, l, []step{
		{values{"unused": 1}, values{"one": 1, "copy": 1, "twin": 1}},
		{values{"a": 1, "b": 1}, values{"a": 1, "one": 1}},
	})
	followsInBlocks(t, parse(t, "on = 1"), []step{{nil, values{"on": 1}}})
}

func TestWiresAvoidUnusedInputs(t *testing.T) {
	l := parse(t, "input a[15:0]; y[1:0] = {a[0], a[15]}; z[15:0] = a[0] ? 0x5555 : a[15] ? 0xAAAA : 0")
	followsInBlocks(t, l, []step{{values{"a": 0x7FFE}, nil}, {values{"a": 0x8000}, values{"y": 1, "z": 0xAAAA}}})
}

func TestLatches(t *testing.T) {
	const pins = ".inputs d c r\n.outputs q\n"
	// Each step is the inputs d, c and r, and then the output q.
	for latch, steps := range map[string]string{
		".latch d q re c 0":                         "1101 0101 0001 0100 1100 1000",
		".latch d q re c 1":                         "0001 0100 1000 1101",
		".latch d q fe c 0":                         "1000 1100 1001 0101 0000",
		".latch d q fe c 1":                         "0101 0000",
		".latch d q ah c 0":                         "1000 1101 0100 1101 1001 0001",
		".latch d m al c 0\n.latch m q ah c 0":      "1000 1101 0101 0001 0100 1100",
		".latch d m re c 0\n.latch m q re r 0":      "1100 0111 0001 0110",
		".subckt $_DFF_PP1_ C=c D=d R=r Q=q":        "0001 0100 0111 0101 0011 0111 0001 0100",
		".subckt $_SDFFE_PP0N_ C=c D=d R=r E=q Q=q": "1101 0001 0101 0011 0110",
	} {
		t.Run(latch, func(t *testing.T) {
			var sequence []step
			for s := range strings.FieldsSeq(steps) {
				digit := func(i int) int { return int(s[i] - '0') }
				sequence = append(sequence, step{values{"d": digit(0), "c": digit(1), "r": digit(2)}, values{"q": digit(3)}})
			}
			if l := parse(t, pins+latch); testing.Short() {
				follows(t, l, l.NewEvaluator().Step, sequence)
			} else {
				followsInBlocks(t, l, sequence)
			}
		})
	}
}

// A shift register has no logic to slow its data down, so it is where a clock would lose a race.
func TestShiftsOnePlaceAtEachEdge(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a second")
	}
	var steps []step
	for i, q := 0, 0; i < 20; i++ {
		d := 0x5B3A7 >> i & 1
		q = (q<<1 | d) & 0xFFF
		steps = append(steps, step{values{"d": d, "clk": 1}, values{"q": q}}, step{values{"d": 1 - d}, values{"q": q}})
	}
	followsInBlocks(t, parse(t, "q[11:0] <= {q, d}"), steps)
}

func TestPinsAreLabelledAndTheSameLogicGivesTheSamePart(t *testing.T) {
	var files [2]bytes.Buffer
	for i := range files {
		part := build(t, parse(t, "sum = in[3] ^ b; carry = in[3] & b"), forge.Options{})
		must(t, world.WriteBlueprint(&files[i], part.Blueprint))
		check := func(pin forge.Pin, want world.Block, labelAt int) {
			label := ""
			for x := range len(pin.Name) {
				label += string(rune(part.Blueprint.Cell(pin.At.Add(world.Pt(labelAt+x, 0))).Floor.Char))
			}
			if got := part.Blueprint.Cell(pin.At).Block; got != want || label != pin.Name {
				t.Errorf("%v is a %v labelled %q", pin, got, label)
			}
		}
		for _, pin := range part.Inputs {
			check(pin, world.Plate, -len(pin.Name))
		}
		for _, pin := range part.Outputs {
			check(pin, world.Wirium, 1)
		}
	}
	if !bytes.Equal(files[0].Bytes(), files[1].Bytes()) {
		t.Error("two builds differ")
	}
}

func TestFourHundredGatesAreDense(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a second or two")
	}
	l := parse(t, "p = a[8:0] * b[7:0]")
	part := build(t, l, forge.Options{})
	if size := part.Blueprint.Bounds().Size(); part.Gates < 400 || size.X*size.Y > 55*part.Gates || part.Settle > 750 {
		t.Errorf("got %v", part)
	}
	follows(t, l, paste(t, part, world.Overhaul), []step{{values{"a": 437, "b": 219}, values{"p": 437 * 219}}})
}

func TestBuildRefuses(t *testing.T) {
	for _, c := range []struct {
		source  string
		options forge.Options
		want    string
	}{
		{"p = a[31:0] * b[31:0]", forge.Options{}, "a part has at most 5000"},
		{"y = ~clk", forge.Options{Oscillator: "clk"}, "not an input that clocks a latch"},
		{"q <= d", forge.Options{Oscillator: "clk"}, "can have no other input"},
		{"q <= ~q; y = clk", forge.Options{Oscillator: "clk"}, "the logic also reads it"},
		{"y = a", forge.Options{Display: "y"}, "there are 0 named y[0]"},
	} {
		if _, err := forge.Build(t.Context(), parse(t, c.source), c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.source, err, c.want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := forge.Build(ctx, parse(t, "y = a"), forge.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancel, got %v", err)
	}
}

func BenchmarkMultiplier(b *testing.B) {
	for _, bits := range []int{6, 8, 16} {
		b.Run(fmt.Sprint(bits), func(b *testing.B) {
			l := parse(b, fmt.Sprintf("p = a[%d:0] * b[%[1]d:0]", bits-1))
			for b.Loop() {
				part := build(b, l, forge.Options{})
				size := part.Blueprint.Bounds().Size()
				b.ReportMetric(float64(size.X*size.Y)/float64(part.Gates), "cells/gate")
				b.ReportMetric(float64(part.Settle), "steps")
			}
		})
	}
}
