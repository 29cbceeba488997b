// Package historyfile keeps a world's history in files named history-N, each of which has
// some thousands of edits. The newest file is a log that grows. When it is full it is replaced
// by the same edits sorted by cell, with an index, so finding one cell's edits takes one small
// read of each file. docs/reference/formats.md has the format.
//
// Edits are numbered from 0. A rewind can change the newest ones, so a file or a [Revision]
// whose first number is already in use replaces every edit from that number on.
package historyfile

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"time"

	"github.com/px64/px64/internal/binread"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
)

var errDamaged = errors.New("it is damaged")

// castagnoli returns the checksum's table, which takes too long to make at every start.
func castagnoli() *crc32.Table { return crc32.MakeTable(crc32.Castagnoli) }

// appendFrame appends a body with its length and checksum.
func appendFrame(b, body []byte) []byte {
	b = binary.AppendUvarint(b, uint64(len(body)))
	return append(binary.BigEndian.AppendUint32(b, crc32.Checksum(body, castagnoli())), body...)
}

// A reader adds the fields of these files to those of its [binread.Reader].
type reader struct{ binread.Reader }

func newReader(data []byte) *reader { return &reader{binread.BigEndian(data)} }

func (r *reader) uvarint() uint64 {
	v, n := binary.Uvarint(r.Rest())
	if n <= 0 {
		r.Fail(errDamaged)
		return 0
	}
	r.Bytes(n)
	return v
}

func (r *reader) varint() int64 {
	v := r.uvarint()
	return int64(v>>1) ^ -int64(v&1)
}

// count reads the number of some things that follow, each of a byte or more.
func (r *reader) count() int {
	n := r.uvarint()
	if n > uint64(r.Len()) {
		r.Fail(errDamaged)
		return 0
	}
	return int(n)
}

// frame reads what appendFrame wrote, and returns a reader of the body.
func (r *reader) frame() *reader {
	length, sum := r.count(), r.U32()
	body := newReader(r.Bytes(length))
	if r.Err() != nil || length == 0 || crc32.Checksum(body.Rest(), castagnoli()) != sum {
		r.Fail(errDamaged)
		body.Fail(errDamaged)
	}
	return body
}

func appendAuthor(b []byte, a history.Author) []byte {
	if a.Joined == a.Name {
		a.Joined = ""
	}
	for _, s := range [...]string{a.Name, a.Joined, a.Key} {
		b = append(binary.AppendUvarint(b, uint64(len(s))), s...)
	}
	return b
}

func (r *reader) author() *history.Author {
	text := func() string { return string(r.Bytes(r.count())) }
	a := &history.Author{Name: text(), Joined: text(), Key: text()}
	if a.Joined == "" {
		a.Joined = a.Name
	}
	return a
}

type cellBytes [8]byte

func bytesOf(c world.Cell) cellBytes {
	return cellBytes{
		byte(c.Block), c.Param, c.Face.Char, byte(c.Face.Color),
		c.Floor.Char, byte(c.Floor.Color), c.Pushium.Char, byte(c.Pushium.Color),
	}
}

func (b cellBytes) cell() world.Cell {
	look := func(i int) world.Look { return world.Look{Char: b[i], Color: world.Color(b[i+1])} }
	return world.Cell{Block: world.Block(b[0]), Param: b[1], Face: look(2), Floor: look(4), Pushium: look(6)}
}

// appendCell appends a mask of the bytes in which cell differs from base, and those bytes.
func appendCell(b []byte, base, cell cellBytes) []byte {
	mask := len(b)
	b = append(b, 0)
	for i, v := range cell {
		if v != base[i] {
			b[mask] |= 1 << i
			b = append(b, v)
		}
	}
	return b
}

func (r *reader) cell(base cellBytes) cellBytes {
	for i, mask := 0, r.U8(); mask != 0; i, mask = i+1, mask>>1 {
		if mask&1 != 0 {
			base[i] = r.U8()
		}
	}
	return base
}

// A coder writes or reads a run of edits, each as its difference from the one before. An
// author is a number, and is spelled out where it first comes.
type coder struct {
	at      world.Point
	millis  int64
	authors []*history.Author
	numbers map[history.Author]int // of authors, for writing
}

// number returns an author's number, and whether it had none before.
func (c *coder) number(a *history.Author) (n int, added bool) {
	if c.numbers == nil {
		c.numbers = map[history.Author]int{}
		for i, known := range c.authors {
			c.numbers[*known] = i
		}
	}
	n, known := c.numbers[*a]
	if !known {
		n, c.authors = len(c.authors), append(c.authors, a)
		c.numbers[*a] = n
	}
	return n, !known
}

func (c *coder) append(b []byte, e history.Edit) []byte {
	n, added := c.number(e.By)
	if b = binary.AppendUvarint(b, uint64(n)<<2|uint64(e.Kind&3)); added {
		b = appendAuthor(b, *e.By)
	}
	b = binary.AppendVarint(b, int64(e.At.X)-int64(c.at.X))
	b = binary.AppendVarint(b, int64(e.At.Y)-int64(c.at.Y))
	b = binary.AppendVarint(b, e.Time.UnixMilli()-c.millis)
	c.at, c.millis = e.At, e.Time.UnixMilli()
	before := bytesOf(e.Before)
	return appendCell(appendCell(b, cellBytes{}, before), before, bytesOf(e.After))
}

func (c *coder) read(r *reader) history.Edit {
	head := r.uvarint()
	if n := uint64(len(c.authors)); head>>2 == n {
		c.authors = append(c.authors, r.author())
	} else if head>>2 > n {
		r.Fail(errDamaged)
		return history.Edit{}
	}
	c.at = c.at.Add(world.Pt(int(r.varint()), int(r.varint())))
	if c.millis += r.varint(); !c.at.Valid() {
		r.Fail(errDamaged)
	}
	before := r.cell(cellBytes{})
	return history.Edit{
		At: c.at, Before: before.cell(), After: r.cell(before).cell(),
		Kind: history.Kind(head & 3), By: c.authors[head>>2], Time: time.UnixMilli(c.millis),
	}
}

// appendAll appends the number of edits, and the edits.
func (c *coder) appendAll(b []byte, edits []history.Edit) []byte {
	b = binary.AppendUvarint(b, uint64(len(edits)))
	for _, e := range edits {
		b = c.append(b, e)
	}
	return b
}

func (c *coder) readAll(r *reader) (edits []history.Edit) {
	for n := r.count(); n > 0 && r.Err() == nil; n-- {
		edits = append(edits, c.read(r))
	}
	return edits
}
