package classicwire

import (
	"crypto/subtle"

	"github.com/px64/px64/internal/text"
)

// A passwordData is a challenge or its answer.
type passwordData [32]byte

// solve returns the answer that the original server takes: the challenge XOR
// the repeated password.
func (s passwordData) solve(password string) passwordData {
	for i, key := range repeatPassword(password) {
		s[i] ^= key
	}
	return s
}

// solveAsOriginal returns what the original client answers, which its own
// server refuses: it subtracts the repeated password first.
func (s passwordData) solveAsOriginal(password string) passwordData {
	for i, key := range repeatPassword(password) {
		s[i] -= key
	}
	return s.solve(password)
}

// solvedBy reports, in constant time, whether reply is either answer.
func (s passwordData) solvedBy(reply passwordData, password string) bool {
	return text.MatchesPassword(password, func(form string) bool {
		plain, original := s.solve(form), s.solveAsOriginal(form)
		return subtle.ConstantTimeCompare(reply[:], plain[:])|subtle.ConstantTimeCompare(reply[:], original[:]) == 1
	})
}

func repeatPassword(password string) (key passwordData) {
	for n := 0; password != "" && n < len(key); {
		n += copy(key[n:], password)
	}
	return key
}
