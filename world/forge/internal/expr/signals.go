package expr

import (
	"fmt"

	"github.com/px64/px64/world/forge/internal/logic"
)

// A span is the bits of a bus from low to high, both included.
type span struct{ low, high int }

// A reference is a name in the source, with the bits that follow it if it is indexed.
type reference struct {
	token
	span
	indexed bool
}

// signals keeps what the source says about its names.
type signals struct {
	buses           map[string]span
	inputs, outputs []reference // as declared
	assigned        []reference
	read            map[string]bool // by the name of a bit
	firstReads      []token         // the same, in order
}

// newSignals finds the buses: the names that are indexed anywhere. Each has the bits
// from the lowest that is named to the highest.
func newSignals(tokens []token) signals {
	s := signals{buses: map[string]span{}, read: map[string]bool{}}
	for i, t := range tokens {
		if t.kind != name {
			continue
		}
		for j, before := range []string{"[", ":"} {
			if tokens[i+2*j+1].text != before {
				break
			}
			bit, ok := bitNumber(tokens[i+2*j+2])
			if !ok {
				break
			}
			bus, known := s.buses[t.text]
			if !known {
				bus = span{bit, bit}
			}
			s.buses[t.text] = span{min(bus.low, bit), max(bus.high, bit)}
		}
	}
	return s
}

func (s *signals) isSingle(r reference) bool {
	_, isBus := s.buses[r.text]
	return !r.indexed && !isBus
}

// bits returns the names of the bits that r means, lowest first.
func (s *signals) bits(r reference) (names []string) {
	if s.isSingle(r) {
		return []string{r.text}
	}
	if !r.indexed {
		r.span = s.buses[r.text]
	}
	for bit := r.low; bit <= r.high; bit++ {
		names = append(names, fmt.Sprintf("%s[%d]", r.text, bit))
	}
	return names
}

func (s *signals) noteRead(bit string, at logic.Position) {
	if !s.read[bit] {
		s.read[bit], s.firstReads = true, append(s.firstReads, token{name, bit, at})
	}
}

// declarePorts declares the inputs and the outputs. Unless the source lists them, the
// inputs are all that is read and not assigned, and the outputs all that is assigned.
func (s *signals) declarePorts(b *logic.Builder) error {
	if err := s.declare(s.inputs, b.Input); err != nil {
		return err
	}
	for _, t := range s.firstReads {
		if !b.Defined(t.text) && (s.inputs == nil || t.text == clockName) {
			if err := b.Input(t.text, t.at); err != nil {
				return err
			}
		}
	}
	if s.outputs == nil {
		return s.declare(s.assigned, b.Output)
	}
	return s.declare(s.outputs, b.Output)
}

func (s *signals) declare(references []reference, port func(string, logic.Position) error) error {
	for _, r := range references {
		for _, bit := range s.bits(r) {
			if err := port(bit, r.at); err != nil {
				return err
			}
		}
	}
	return nil
}
