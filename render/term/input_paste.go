package term

import "time"

const (
	pasteStart = "\x1b[200~"
	pasteEnd   = "\x1b[201~"
	maxPaste   = 64 << 10 // bytes

	// pasteDelay is how long a paste waits for more text before it ends by itself.
	pasteDelay = time.Second
	// pasteCharDelay is how much longer it waits for a character that comes alone. That
	// is enough for a slow line, and too little for someone who goes on pressing keys.
	pasteCharDelay = 20 * time.Millisecond
)

// A pasteBuffer collects a bracketed paste.
type pasteBuffer struct {
	open     bool
	text     []byte
	deadline time.Time // zero unless the paste is open
	chars    int       // how many characters the current read has added
}

func (p *pasteBuffer) begin(now time.Time) {
	*p = pasteBuffer{open: true, deadline: now.Add(pasteDelay)}
}

// add takes a character or a sequence. Sequences are left out: they are the mouse
// and the keys, if the paste's end was lost.
func (p *pasteBuffer) add(seq string) {
	if seq[0] == esc {
		return
	}
	if p.chars++; len(p.text) < maxPaste {
		p.text = append(p.text, seq...)
	}
}

// endRead moves the deadline on for the text that one read has added.
func (p *pasteBuffer) endRead(now time.Time) {
	switch latest := now.Add(pasteDelay); {
	case p.chars == 1 && p.deadline.Add(pasteCharDelay).Before(latest):
		p.deadline = p.deadline.Add(pasteCharDelay)
	case p.chars > 0:
		p.deadline = latest
	}
	p.chars = 0
}

func (p *pasteBuffer) end() *Paste {
	event := &Paste{Text: string(p.text)}
	*p = pasteBuffer{}
	return event
}
