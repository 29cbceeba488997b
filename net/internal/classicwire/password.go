package classicwire

import "crypto/subtle"

// A secret is a challenge or its answer.
type secret [32]byte

// solve returns the answer that the original server takes: the challenge XOR
// the repeated password.
func (s secret) solve(password string) secret {
	for i, key := range repeat(password) {
		s[i] ^= key
	}
	return s
}

// solveAsOriginal returns what the original client answers, which its own
// server refuses: it subtracts the repeated password first.
func (s secret) solveAsOriginal(password string) secret {
	for i, key := range repeat(password) {
		s[i] -= key
	}
	return s.solve(password)
}

// solvedBy reports, in constant time, whether reply is either answer.
func (s secret) solvedBy(reply secret, password string) bool {
	plain, original := s.solve(password), s.solveAsOriginal(password)
	return subtle.ConstantTimeCompare(reply[:], plain[:])|subtle.ConstantTimeCompare(reply[:], original[:]) == 1
}

func repeat(password string) (key secret) {
	for n := 0; password != "" && n < len(key); {
		n += copy(key[n:], password)
	}
	return key
}
