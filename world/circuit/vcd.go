package circuit

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
)

// WriteVCD writes the record as a Value Change Dump (IEEE 1364), which GTKWave reads.
// A step is one millisecond there, and the oldest sample is at time 0. Each probe is a
// bit in the scope "probes", and a 4-bit charge of the same name in "probes.charge".
func (ps *Probes) WriteVCD(w io.Writer) error {
	var steps []int64
	for _, pr := range ps.list {
		for _, c := range pr.changes {
			steps = append(steps, c.step)
		}
	}
	if len(steps) == 0 {
		return errors.New("no probe has recorded anything")
	}
	slices.Sort(steps)
	steps = slices.Compact(steps)

	out := bufio.NewWriter(w)
	ps.writeDefinitions(out)
	out.WriteString("#0\n$dumpvars\n")
	for i, pr := range ps.list {
		if charge, known := pr.Charge(steps[0]); known {
			fmt.Fprintf(out, "%d%c\nb%b %c\n", min(charge, 1), bitCode(i), charge, chargeCode(i))
		} else {
			fmt.Fprintf(out, "x%c\nbx %c\n", bitCode(i), chargeCode(i))
		}
	}
	out.WriteString("$end\n")
	for _, step := range steps[1:] {
		fmt.Fprintf(out, "#%d\n", step-steps[0])
		for i, pr := range ps.list {
			was, knew := pr.Charge(step - 1)
			now, known := pr.Charge(step)
			if known != knew || min(was, 1) != min(now, 1) {
				fmt.Fprintf(out, "%d%c\n", min(now, 1), bitCode(i))
			}
			if known != knew || was != now {
				fmt.Fprintf(out, "b%b %c\n", now, chargeCode(i))
			}
		}
	}
	fmt.Fprintf(out, "#%d\n", ps.step+1-steps[0]) // so that the last step has a width
	return out.Flush()
}

func (ps *Probes) writeDefinitions(out *bufio.Writer) {
	out.WriteString("$version px64 $end\n$comment One millisecond is one step of the blocks. $end\n")
	out.WriteString("$timescale 1 ms $end\n$scope module probes $end\n")
	for i, pr := range ps.list {
		fmt.Fprintf(out, "$var wire 1 %c %s $end\n", bitCode(i), pr.Name)
	}
	out.WriteString("$scope module charge $end\n")
	for i, pr := range ps.list {
		fmt.Fprintf(out, "$var wire 4 %c %s [3:0] $end\n", chargeCode(i), pr.Name)
	}
	out.WriteString("$upscope $end\n$upscope $end\n$enddefinitions $end\n")
}

// bitCode and chargeCode return the identifier codes of a probe's two variables.
func bitCode(probe int) rune    { return 'A' + rune(probe) }
func chargeCode(probe int) rune { return 'k' + rune(probe) }
