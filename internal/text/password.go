package text

import "strings"

// MatchesPassword reports whether proves is true of a password, or of it without
// the white space at its ends, which nobody can see in a file.
func MatchesPassword(password string, proves func(form string) bool) bool {
	trimmed := strings.TrimSpace(password)
	exactly, without := proves(password), trimmed != "" && proves(trimmed)
	return exactly || without
}
