package config

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/world/edit"
)

func (h Home) hotbarFile() string { return filepath.Join(h.Data, "hotbar.txt") }

// Hotbar returns the saved hotbar, up to the first line that cannot be read.
func (h Home) Hotbar() []edit.Brush {
	content, _ := readText(h.hotbarFile()) // without the file, the default hotbar is used
	return parseHotbar(content)
}

func parseHotbar(content string) (slots []edit.Brush) {
	for line := range strings.Lines(content) {
		var s edit.Brush
		if _, err := fmt.Sscanf(line, "%d %d %x", &s.Block, &s.Look.Char, &s.Look.Color); err != nil {
			break
		}
		slots = append(slots, s)
	}
	return slots
}

func formatHotbar(slots []edit.Brush) (content []byte) {
	for _, s := range slots {
		content = fmt.Appendf(content, "%d %d %02X\n", s.Block, s.Look.Char, uint8(s.Look.Color))
	}
	return content
}

// SaveHotbar saves a hotbar for the next run.
func (h Home) SaveHotbar(slots []edit.Brush) error {
	if err := atomicfile.Write(h.hotbarFile(), formatHotbar(slots)); err != nil {
		return fmt.Errorf("saving the hotbar: %w", err)
	}
	return nil
}
