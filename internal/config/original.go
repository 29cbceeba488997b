package config

import (
	"fmt"
	"image/color"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/smallfile"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

// importOriginal takes name, look and palette from the original game's folder. What is
// missing or damaged there is skipped, so that it cannot make a first run fail.
func (h Home) importOriginal(s *Settings) {
	if h.Original == "" {
		return
	}
	content, _ := readText(filepath.Join(h.Original, "config.txt"))
	s.importConfig(content)
	if data, err := smallfile.Read(filepath.Join(h.Original, "palette.bin"), maxText); err == nil && len(data) >= 3*paletteSize {
		s.Palette.Colors = nil
		for rgb := range slices.Chunk(data[:3*paletteSize], 3) {
			s.Palette.Colors = append(s.Palette.Colors, color.RGBA{rgb[0], rgb[1], rgb[2], 0xFF})
		}
	}
}

func (s *Settings) importConfig(content string) {
	for line := range strings.Lines(content) {
		key, value, _ := strings.Cut(line, "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		n, notNumber := strconv.Atoi(value) // a signed byte
		switch {
		case key == "player-name":
			if !utf8.ValidString(value) { // Java wrote the platform's code page
				value, _ = charmap.Windows1252.NewDecoder().String(value)
			}
			name := []rune(text.Clean(value))
			if name := strings.TrimSpace(string(name[:min(len(name), MaxName)])); name != "" {
				s.Name = name
			}
		case key == "player-char" && notNumber == nil:
			s.Look.Char = uint8(n)
		case key == "player-color" && notNumber == nil:
			s.Look.Color, s.ColorByName = world.Color(n), false
		}
	}
}

func (h Home) originalWorld() string { return filepath.Join(h.Original, "map") }

// HasOriginalWorld reports whether the original game has saved a world here.
func (h Home) HasOriginalWorld() bool {
	entries, _ := os.ReadDir(h.originalWorld())
	return h.Original != "" && len(entries) > 0
}

// CopyOriginalWorld returns the folder of px64's copy of the original game's
// world. It makes the copy the first time, and never changes the original.
func (h Home) CopyOriginalWorld() (string, error) {
	dir := filepath.Join(h.Data, "64pixels-world")
	if exists(dir) {
		return dir, nil
	}
	if err := copyFolder(dir, h.originalWorld()); err != nil {
		return "", fmt.Errorf("copying the world in %s to %s: %w", h.originalWorld(), dir, err)
	}
	return dir, nil
}

// copyFolder makes all of the copy or none, so that a partial copy is never mistaken for a complete one.
func copyFolder(to, from string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	partial, err := os.MkdirTemp(filepath.Dir(to), ".px64-*")
	if err != nil {
		return err
	}
	defer os.RemoveAll(partial)
	if err := os.CopyFS(partial, os.DirFS(from)); err != nil {
		return err
	}
	return atomicfile.Rename(partial, to)
}
