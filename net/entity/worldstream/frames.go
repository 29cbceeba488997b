package worldstream

import "github.com/px64/px64/net/entity"

// fullFrame is where a frame is ended. One more verb, of which a whole chunk is
// the largest, still leaves it far below [entity.MaxFrame].
const fullFrame = 256 << 10

// Split returns f, or several frames joined by [entity.More] if it is large.
// Their IDs count up from f's ID, if it has one.
func Split(f entity.Frame) []entity.Frame {
	const overhead = 12 // of a verb or a value, and more than most take
	size := 0
	for i, verb := range f.Verbs {
		if size >= fullFrame {
			rest := entity.Frame{Flags: f.Flags &^ entity.Key, Time: f.Time, Verbs: f.Verbs[i:]}
			if f.ID != 0 {
				rest.ID = f.ID + 1
			}
			f.Flags, f.Verbs = f.Flags|entity.More, f.Verbs[:i]
			return append([]entity.Frame{f}, Split(rest)...)
		}
		size += overhead
		for _, v := range verb.Values {
			size += overhead + len(v.Text)
		}
	}
	return []entity.Frame{f}
}
