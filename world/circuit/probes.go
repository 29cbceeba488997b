package circuit

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/px64/px64/world"
)

const (
	// MaxProbes is how many probes there can be at once.
	MaxProbes = 8
	// maxChanges is how many changes of charge a probe keeps, at the least.
	maxChanges = 1 << 15
)

// Probes records the charge of some cells over time, as a logic analyser does.
// The zero value has no probes.
type Probes struct {
	list []*Probe
	step int64 // of the newest samples
}

// A Probe is a cell whose charge is recorded.
type Probe struct {
	Pin
	changes []change // oldest first
}

type change struct {
	step   int64
	charge uint8
}

// List returns the probes in the order in which they were added.
func (ps *Probes) List() []*Probe { return ps.list }

// Step returns the step of the newest samples.
func (ps *Probes) Step() int64 { return ps.step }

// At returns the probe on a cell, or nil.
func (ps *Probes) At(p world.Point) *Probe {
	if i := slices.IndexFunc(ps.list, func(pr *Probe) bool { return pr.At == p }); i >= 0 {
		return ps.list[i]
	}
	return nil
}

// Toggle puts a probe on a cell, or removes the one that is there. A new probe is
// named by the cell's [Label], or else by its block.
func (ps *Probes) Toggle(cells Cells, p world.Point) error {
	if old := ps.At(p); old != nil {
		ps.list = slices.DeleteFunc(ps.list, func(pr *Probe) bool { return pr == old })
		return nil
	}
	if len(ps.list) == MaxProbes {
		return fmt.Errorf("all %d probes are pinned: unpin one first", MaxProbes)
	}
	probe := &Probe{Pin: Pin{At: p}}
	cell, _ := cells.Cell(p)
	label := strings.NewReplacer("[", "", "]", "", ".", "_").Replace(Label(cells, p))
	stem := strings.TrimLeft(cell.Block.String(), "0123456789")
	for n, name := 1, label; ps.Rename(probe, name) != nil; n++ {
		name = fmt.Sprintf("%s_%d", stem, n)
	}
	ps.list = append(ps.list, probe)
	return nil
}

// Rename gives a probe a name that no other has, and that a VCD file can hold.
func (ps *Probes) Rename(probe *Probe, name string) error {
	switch {
	case name == "" || len(name) > MaxName || name[0] >= '0' && name[0] <= '9' ||
		strings.ContainsFunc(name, func(r rune) bool { return !isNameChar(r) }):
		return fmt.Errorf("a name is 1 to %d of a-z, A-Z, 0-9 and _, and does not start with a digit", MaxName)
	case slices.ContainsFunc(ps.list, func(other *Probe) bool { return other != probe && other.Name == name }):
		return errors.New("another probe has that name")
	}
	probe.Name = name
	return nil
}

// Sample records each probe's charge at a step. Steps that were missed keep the
// charge before them, and going back in time forgets what came after.
func (ps *Probes) Sample(step int64, charge func(world.Point) uint8) {
	ps.step = step
	for _, pr := range ps.list {
		pr.changes = pr.changes[:pr.changesBefore(step)]
		if now, n := charge(pr.At), len(pr.changes); n == 0 || pr.changes[n-1].charge != now {
			pr.changes = append(pr.changes, change{step, now})
		}
		if len(pr.changes) >= 2*maxChanges {
			pr.changes = slices.Delete(pr.changes, 0, maxChanges)
		}
	}
}

func (pr *Probe) changesBefore(step int64) int {
	return sort.Search(len(pr.changes), func(i int) bool { return pr.changes[i].step >= step })
}

// Charge returns the charge at a step, and false if the record begins after it.
func (pr *Probe) Charge(step int64) (uint8, bool) {
	if n := pr.changesBefore(step + 1); n > 0 {
		return pr.changes[n-1].charge, true
	}
	return 0, false
}
