package config

import (
	"slices"
	"testing"
)

func FuzzHotbar(f *testing.F) {
	f.Add("1 219 07\r\n255 254 0E\n")
	f.Add("1 256 07\n")
	f.Add("2 197 06\nwall\n3 26 0C")
	f.Fuzz(func(t *testing.T, content string) {
		slots := parseHotbar(content)
		if again := parseHotbar(string(formatHotbar(slots))); !slices.Equal(again, slots) {
			t.Errorf("saved %v and read %v", slots, again)
		}
	})
}
