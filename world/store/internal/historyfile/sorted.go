package historyfile

import (
	"cmp"
	"encoding/binary"
	"io"
	"os"
	"slices"
	"sort"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
)

// pageEdits is how many edits of a sorted file are read together.
const pageEdits = 128

// An index is the first frame of a sorted file. Each later frame is a page.
type index struct {
	newest  time.Time
	authors []*history.Author
	starts  []world.Point // the cell of each page's first edit
	offsets []int64       // where each page starts in the file, and where the last ends
}

// encodeSorted returns a sorted file of the edits.
func encodeSorted(first uint64, edits history.List) []byte {
	var c coder
	var newest int64
	order := make([]int, len(edits))
	for i, e := range edits {
		order[i], newest = i, max(newest, e.Time.UnixMilli())
		c.number(e.By)
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(edits[a].At.Compare(edits[b].At), a-b) })

	head := binary.AppendVarint(binary.AppendUvarint(nil, uint64(len(edits))), newest)
	head = binary.AppendUvarint(head, uint64(len(c.authors)))
	for _, a := range c.authors {
		head = appendAuthor(head, *a)
	}
	var pages, body []byte
	for page := range slices.Chunk(order, pageEdits) {
		start := edits[page[0]].At
		body, c.at, c.millis = body[:0], start, newest
		for _, i := range page {
			body = c.append(binary.AppendUvarint(body, uint64(i)), edits[i])
		}
		before := len(pages)
		pages = appendFrame(pages, body)
		head = binary.AppendVarint(binary.AppendVarint(head, int64(start.X)), int64(start.Y))
		head = binary.AppendUvarint(head, uint64(len(pages)-before))
	}
	return append(appendFrame(header(sortedLayout, first), head), pages...)
}

// readIndex reads the index, which ends at an offset.
func (s *segment) readIndex(file *io.SectionReader, end int64) error {
	if end > file.Size() {
		return errDamaged
	}
	data, err := readRange(file, int64(headerSize), end)
	if err != nil {
		return err
	}
	r := newReader(data).frame()
	s.end = s.first + min(r.uvarint(), maxFile)
	s.index = &index{newest: time.UnixMilli(r.varint()), offsets: []int64{end}}
	for n := r.count(); n > 0 && r.Err() == nil; n-- {
		s.index.authors = append(s.index.authors, r.author())
	}
	for r.Err() == nil && r.Len() > 0 {
		s.index.starts = append(s.index.starts, world.Pt(int(r.varint()), int(r.varint())))
		end += int64(min(r.uvarint(), maxFile))
		s.index.offsets = append(s.index.offsets, end)
	}
	if r.Err() != nil || end != file.Size() {
		return errDamaged
	}
	return nil
}

// pagesOf returns the range of the pages that can have a cell's edits.
func (x *index) pagesOf(p world.Point) (from, to int) {
	from = sort.Search(len(x.starts), func(i int) bool { return x.starts[i].Compare(p) >= 0 })
	to = sort.Search(len(x.starts), func(i int) bool { return x.starts[i].Compare(p) > 0 })
	return max(from-1, 0), to
}

// readPages calls f with each edit in a range of pages, and its number.
func (s *segment) readPages(from, to int, f func(number uint64, e history.Edit)) error {
	if from >= to {
		return nil
	}
	file, err := os.Open(s.path)
	if err != nil {
		return err
	}
	defer file.Close()
	return s.decodePages(file, from, to, f)
}

func (s *segment) decodePages(file io.ReaderAt, from, to int, f func(number uint64, e history.Edit)) error {
	x := s.index
	data, err := readRange(file, x.offsets[from], x.offsets[to])
	if err != nil {
		return err
	}
	r := newReader(data)
	for _, start := range x.starts[from:to] {
		c, page := coder{at: start, millis: x.newest.UnixMilli(), authors: slices.Clip(x.authors)}, r.frame()
		for page.Err() == nil && page.Len() > 0 {
			if i, e := page.uvarint(), c.read(page); page.Err() == nil {
				f(s.first+i, e)
			}
		}
		if page.Err() != nil {
			return errDamaged
		}
	}
	return nil
}
