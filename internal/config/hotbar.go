package config

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/world"
)

// A Slot is one place on the hotbar.
type Slot struct {
	Block world.Block
	Look  world.Look
}

func (h Home) hotbarFile() string { return filepath.Join(h.Data, "hotbar.txt") }

// Hotbar returns the hotbar as it was left, up to the first line that cannot be read.
func (h Home) Hotbar() []Slot {
	content, _ := readText(h.hotbarFile()) // with none, the usual hotbar will do
	return parseHotbar(content)
}

func parseHotbar(content string) (slots []Slot) {
	for line := range strings.Lines(content) {
		var s Slot
		if _, err := fmt.Sscanf(line, "%d %d %x", &s.Block, &s.Look.Char, &s.Look.Color); err != nil {
			break
		}
		slots = append(slots, s)
	}
	return slots
}

func formatHotbar(slots []Slot) (content []byte) {
	for _, s := range slots {
		content = fmt.Appendf(content, "%d %d %02X\n", s.Block, s.Look.Char, uint8(s.Look.Color))
	}
	return content
}

// RememberHotbar keeps a hotbar for the next run.
func (h Home) RememberHotbar(slots []Slot) error {
	if err := atomicfile.Write(h.hotbarFile(), formatHotbar(slots)); err != nil {
		return fmt.Errorf("saving the hotbar: %w", err)
	}
	return nil
}
