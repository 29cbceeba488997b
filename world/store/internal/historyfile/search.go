package historyfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
)

// Reader returns the history that the files and some newer revisions make up. It does not
// wait for the disk. The revisions must not change afterwards.
func (f *Files) Reader(newer []Revision) history.Reader { return search{f, newer} }

type search struct {
	files *Files
	newer []Revision
}

// A span is the edits of a segment that count: those not over the limit, and not replaced.
type span struct {
	segment
	from, to uint64
}

func (s span) list() history.List { return s.edits[s.from-s.first : s.to-s.first] }

func (s span) readPages(from, to int, f func(history.Edit)) error {
	return explain(s.path, s.segment.readPages(from, to, func(number uint64, e history.Edit) {
		if s.from <= number && number < s.to {
			f(e)
		}
	}))
}

// explain names the file in an error. A file that has been removed has no edits, and is no error.
func explain(path string, err error) error {
	if err == nil || errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return fmt.Errorf("cannot read %s: %w (remove the file to go on without that part of the history)", path, err)
}

func (f *Files) segments() (all []segment, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, file := range f.files {
		if s, err := file.load(); err == nil {
			all = append(all, *s)
		} else if err = explain(file.path, err); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// spans returns the whole history, the oldest first.
func (s search) spans() (spans []span, err error) {
	all, err := s.files.segments()
	for _, r := range s.newer {
		all = append(all, segment{first: r.First, end: r.End(), edits: r.Edits})
	}
	if err != nil || len(all) == 0 {
		return nil, err
	}
	end := all[len(all)-1].end
	oldest, replaced := end-min(end, s.files.limit), uint64(math.MaxUint64)
	for _, seg := range slices.Backward(all) {
		if from, to := max(seg.first, oldest), min(seg.end, replaced); from < to {
			spans = append(spans, span{seg, from, to})
		}
		replaced = min(replaced, seg.first)
	}
	slices.Reverse(spans)
	return spans, nil
}

func (s search) spansSince(t time.Time) ([]span, error) {
	spans, err := s.spans()
	for len(spans) > 0 && !spans[0].mayHaveEditsSince(t) {
		spans = spans[1:]
	}
	return spans, err
}

func (s search) At(p world.Point, limit int) (edits []history.Edit, err error) {
	spans, err := s.spans()
	for i := len(spans) - 1; i >= 0 && len(edits) < limit && err == nil; i-- {
		var older []history.Edit
		if x := spans[i].index; x == nil {
			older, err = spans[i].list().At(p, limit)
		} else {
			from, to := x.pagesOf(p)
			err = spans[i].readPages(from, to, func(e history.Edit) {
				if e.At == p {
					older = append(older, e)
				}
			})
		}
		edits = append(older, edits...)
	}
	return edits[max(len(edits)-limit, 0):], err
}

func (s search) Scan(since time.Time, f func(history.Edit)) error {
	spans, err := s.spansSince(since)
	for i := 0; i < len(spans) && err == nil; i++ {
		if x := spans[i].index; x == nil {
			err = spans[i].list().Scan(since, f)
		} else {
			err = spans[i].readPages(0, len(x.starts), f)
		}
	}
	return err
}

func (s search) Authors(since time.Time) (authors []history.Author, err error) {
	spans, err := s.spansSince(since)
	for _, span := range spans {
		if span.index == nil {
			listed, _ := span.list().Authors(since) // a list has no errors
			authors = append(authors, listed...)
			continue
		}
		for _, a := range span.index.authors {
			authors = append(authors, *a)
		}
	}
	return authors, err
}
