package text

import (
	"slices"
	"testing"
)

func TestClean(t *testing.T) {
	for in, want := range map[string]string{
		"plain [red] é 世":    "plain [red] é 世",
		"\x1b[2Jgone\a":      "[2Jgone",
		"two\nlines\tand":    "two lines and",
		"\u009b31m\u202eabc": "31mabc",
		"bad\xffbyte":        "bad\ufffdbyte",
	} {
		if got := Clean(in); got != want {
			t.Errorf("Clean(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestCutKeepsWholeCharacters(t *testing.T) {
	for limit, want := range []string{"", "a", "a", "a", "a世", "a世b", "a世b"} {
		if got := Cut("a世b", limit); got != want {
			t.Errorf("Cut to %d = %q, want %q", limit, got, want)
		}
	}
}

func TestSplitPrefersSpaces(t *testing.T) {
	got := Split("one two three世世世", 10)
	if want := []string{"one two ", "three世", "世世"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
