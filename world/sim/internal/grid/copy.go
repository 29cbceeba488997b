package grid

import "github.com/px64/px64/world"

// A RowCopy is a row's cells at one moment.
type RowCopy struct {
	bits   [4]Charges
	active Mask
	cells  *world.Row // where a cell is active, bits overrides its parameter and colour
}

// Cell returns cell x.
func (r *RowCopy) Cell(x int) world.Cell {
	cell := r.cells[x]
	if Has(r.active, x) {
		cell.Param = r.bits[High].At(x)<<4 | r.bits[Low].At(x)
		cell.Face.Color = world.Color(r.bits[Background].At(x)<<4 | r.bits[Foreground].At(x))
	}
	return cell
}

// Cells returns the row in plain form.
func (r *RowCopy) Cells() world.Row {
	cells := *r.cells
	for x := range Each(r.active) {
		cells[x] = r.Cell(x)
	}
	return cells
}

// Diff marks the cells that differ between two rows.
func (r *RowCopy) Diff(other *RowCopy) (cells Mask) {
	for n := range r.bits {
		cells |= r.bits[n].Differs(other.bits[n])
	}
	if r.cells == other.cells {
		return cells
	}
	for x := range Each(^cells) {
		if r.cells[x] != other.cells[x] && r.Cell(x) != other.Cell(x) {
			cells |= 1 << x
		}
	}
	return cells
}

// A ChunkCopy is a chunk's cells at one moment.
type ChunkCopy [size]RowCopy

// Copy returns c's cells in a form that stays as it is when the chunk changes.
func (c *Chunk) Copy() *ChunkCopy {
	rows := new(ChunkCopy)
	for y := range rows {
		rows[y] = c.CopyRow(y)
	}
	return rows
}

// UpdateCopy brings a copy of c up to date, and calls changed for each cell that differed.
// Unless signals is set, it leaves out what steps have done to the parameters and colours of
// wires, Crossuhs and P-NANDs.
func (c *Chunk) UpdateCopy(rows *ChunkCopy, signals bool, changed func(at world.Point, was, now world.Cell)) {
	for y := range rows {
		was, row := &rows[y], c.row(y)
		if was.cells == c.cells[y] && row.active() == 0 {
			continue
		}
		now := c.CopyRow(y)
		if !signals {
			skipped := row.Is(world.Wirium) | row.Is(world.Crossuh) | row.Is(world.PNAND)
			if was.cells != now.cells {
				for x := range Each(skipped) {
					put(&skipped, x, was.cells[x] == now.cells[x])
				}
			}
			for n := range now.bits {
				now.bits[n] = was.bits[n].Where(skipped, now.bits[n])
			}
		}
		for x := range Each(now.Diff(was)) {
			changed(c.Pos.Origin().Add(world.Pt(x, y)), was.Cell(x), now.Cell(x))
		}
		*was = now
	}
}
