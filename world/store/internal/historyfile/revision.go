package historyfile

import (
	"encoding/binary"

	"github.com/px64/px64/world/history"
)

// A Revision says that a history's edits from number First on are Edits.
type Revision struct {
	First uint64
	Edits history.List
}

// End returns the number that the next edit gets.
func (r Revision) End() uint64 { return r.First + uint64(len(r.Edits)) }

// Merge returns revisions with the same effect as the given ones, which it does not
// change. There is one, unless some edits between them have been lost.
func Merge(revisions []Revision) (merged []Revision) {
	for _, r := range revisions {
		for len(merged) > 0 && r.First <= merged[len(merged)-1].First {
			merged = merged[:len(merged)-1]
		}
		if len(merged) == 0 || r.First > merged[len(merged)-1].End() {
			merged = append(merged, Revision{First: r.First})
		}
		last := &merged[len(merged)-1]
		last.Edits = append(last.Edits[:r.First-last.First], r.Edits...)
	}
	return merged
}

// Encode returns the revision in a form that needs nothing else to be read.
func (r Revision) Encode() []byte {
	return new(coder).appendAll(binary.AppendUvarint(nil, r.First), r.Edits)
}

// DecodeRevision reads what [Revision.Encode] returns.
func DecodeRevision(data []byte) (Revision, error) {
	r := newReader(data)
	revision := Revision{r.uvarint(), new(coder).readAll(r)}
	if r.Len() > 0 || revision.First > maxNumber {
		r.Fail(errDamaged)
	}
	return revision, r.Err()
}
