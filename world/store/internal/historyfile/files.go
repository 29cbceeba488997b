package historyfile

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"

	"github.com/px64/px64/internal/atomicfile"
)

// Prefix starts the name of each file, and a number ends it.
const Prefix = "history-"

// The bounds on the edits in one file. A file is removed whole, so it has an eighth of the limit.
const (
	minFileEdits = 256
	maxFileEdits = 1 << 15
)

// Files is the history files of one folder. Its methods may be called from any goroutine.
type Files struct {
	dir   string
	limit uint64 // how many edits are kept

	mu    sync.Mutex
	files []*file // the oldest first
	next  int     // the number in the next file's name
}

// A file is read when it is first needed.
type file struct {
	path   string
	sorted *segment
	log    *log
}

func (f *file) load() (*segment, error) {
	if f.sorted == nil && f.log == nil {
		s, frames, err := readSegment(f.path)
		if err != nil {
			return nil, err
		}
		if s.index != nil {
			f.sorted = &s
		} else {
			f.log = &log{segment: s}
			f.log.replay(frames)
		}
	}
	if f.log != nil {
		return &f.log.segment, nil
	}
	return f.sorted, nil
}

// Open returns the files in dir that have the given numbers, which must rise, and the number
// that the next edit gets. Only the newest limit edits are kept.
func Open(dir string, numbers []int, limit int) (f *Files, end uint64) {
	f = &Files{dir: dir, limit: uint64(limit), next: 1}
	for _, n := range numbers {
		f.files, f.next = append(f.files, &file{path: f.path(n)}), n+1
	}
	for _, newest := range slices.Backward(f.files) {
		// A file that cannot be read is reported by the search that needs it.
		if s, frames, err := readSegment(newest.path); err == nil {
			return f, endOfLog(s.end, frames)
		}
	}
	return f, 0
}

func (f *Files) path(n int) string { return filepath.Join(f.dir, Prefix+strconv.Itoa(n)) }

// Write makes a revision durable, and removes the files that are no longer needed. After
// a failure or a crash it may be called again with the same one.
func (f *Files) Write(r Revision) error {
	size := min(max(f.limit/8, minFileEdits), maxFileEdits)
	for {
		count, err := f.writePart(r, size)
		if err != nil {
			return err
		}
		if r = (Revision{r.First + count, r.Edits[count:]}); len(r.Edits) == 0 {
			return f.prune(r.First)
		}
	}
}

// writePart writes as many edits as fit in one file of the given size, and returns their count.
func (f *Files) writePart(r Revision, size uint64) (count uint64, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	l, err := f.logFor(r.First, size)
	if err != nil {
		return 0, err
	}
	count = min(uint64(len(r.Edits)), l.first+size-r.First)
	r.Edits = r.Edits[:count]
	frame := l.encodeFrame(r)
	if err := writeAt(l.path, frame, l.size); err != nil {
		l.torn = true
		return 0, err
	}
	l.size += int64(len(frame))
	l.revise(r)
	return count, nil
}

func writeAt(path string, data []byte, offset int64) error {
	out, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = out.WriteAt(data, offset)
	return errors.Join(err, out.Sync(), out.Close())
}

// logFor returns a log that can take the edit with a number. If the newest cannot, it is
// sorted, and another is started.
func (f *Files) logFor(number, size uint64) (*log, error) {
	if len(f.files) > 0 {
		newest := f.files[len(f.files)-1]
		if _, err := newest.load(); err == nil && newest.log != nil {
			l := newest.log
			if !l.torn && l.first <= number && number <= l.end && number < l.first+size {
				return l, nil
			}
			if err := atomicfile.WriteLocked(l.path, encodeSorted(l.first, l.edits)); err != nil {
				return nil, err
			}
			newest.log = nil
		}
	}
	l := &log{segment: segment{path: f.path(f.next), first: number, end: number}, size: int64(headerSize)}
	if err := errors.Join(atomicfile.WriteLocked(l.path, header(logLayout, number)), atomicfile.SyncDir(f.dir)); err != nil {
		return nil, err
	}
	f.files, f.next = append(f.files, &file{path: l.path, log: l}), f.next+1
	return l, nil
}

// prune removes the files whose edits are all over the limit, or have all been replaced.
func (f *Files) prune(end uint64) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	oldest, replaced := end-min(end, f.limit), uint64(math.MaxUint64)
	for i, file := range slices.Backward(f.files) {
		s, unreadable := file.load()
		if replaced <= oldest || unreadable == nil && s.first >= replaced {
			if err := atomicfile.Remove(file.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
			f.files = slices.Delete(f.files, i, i+1)
		} else if unreadable == nil {
			replaced = s.first
		}
	}
	return nil
}
