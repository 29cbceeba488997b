package original

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/px64/px64/internal/smallfile"
	"github.com/px64/px64/internal/text"
)

// The keys of config.txt, with spaces between.
const (
	serverKeys   = "password op-password tp-for-all anonymous-mode port name"
	worldKeys    = "spawn-x spawn-y map-ticks"
	unneededKeys = "private-mode map-save-duration map-cache-size send-algorithm use-nagle"
)

// A config is a config.txt.
type config struct {
	path   string
	values map[string]string // by key, in lower case
}

func (c config) hasAny(keys string) bool {
	return slices.ContainsFunc(strings.Fields(keys), func(key string) bool { return c.values[key] != "" })
}

// toUTF8 takes text that is not UTF-8 for Windows-1252, which Java used on most Windows machines.
func toUTF8(data []byte) []byte {
	if !utf8.Valid(data) {
		data, _ = charmap.Windows1252.NewDecoder().Bytes(data) // it has a character for every byte
	}
	return data
}

// readLines returns nil if there is no such file.
func readLines(path string) ([]string, error) {
	data, err := smallfile.Read(path, maxFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	lines, err := parseLines(data)
	if err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	}
	return lines, nil
}

func parseLines(data []byte) ([]string, error) {
	if utf16 := bytes.Contains(data, []byte{0}); !utf16 {
		data = toUTF8(data)
	}
	data, err := io.ReadAll(text.Decode(bytes.NewReader(data)))
	if err != nil {
		return nil, err
	}
	const endOfFile = "\x1a" // which old editors on Windows add
	content := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimSuffix(string(data), endOfFile))
	if strings.ContainsFunc(content, func(r rune) bool { return r < ' ' && r != '\n' && r != '\t' }) {
		return nil, errors.New("it is not text")
	}
	return strings.Split(content, "\n"), nil
}

// readConfig reads the config.txt in dir. An empty one may have lost a password, and is an error.
func (s *Server) readConfig(dir string) (config, error) {
	c := config{filepath.Join(dir, "config.txt"), map[string]string{}}
	lines, err := readLines(c.path)
	if lines != nil && strings.TrimSpace(strings.Join(lines, "")) == "" && dir == s.dir {
		return c, fmt.Errorf("%s has nothing in it, as after a crash, and may have had a password", c.path)
	}
	for i, line := range lines {
		key, value, _ := strings.Cut(line, "=")
		switch key = strings.ToLower(strings.TrimSpace(key)); {
		case strings.Contains(value, "="):
			s.Skip(fmt.Sprintf("line %d of %s", i+1, c.path), "it has a second =, so the original ignores it too")
		case value != "":
			c.values[key] = value
		}
	}
	return c, err
}

func (s *Server) skipOtherKeys() {
	for _, key := range slices.Sorted(maps.Keys(s.config.values)) {
		if slices.Contains(strings.Fields(unneededKeys), key) {
			s.Skipped = append(s.Skipped, Skipped{key, "px64 does not need it", true})
		} else if !slices.Contains(strings.Fields(serverKeys+" "+worldKeys), key) {
			s.Skip(text.Cut(key, 40), "the original server has no such key")
		}
	}
}

// number returns a key's value, or fallback if it has none from least to most.
func (s *Server) number(c config, key string, least, most, fallback int) int {
	value, given := c.values[key]
	if !given {
		return fallback
	}
	n, err := parseNumber(value)
	if err != nil || n < int64(least) || n > int64(most) {
		s.Skip(fmt.Sprintf("%s in %s", key, c.path), fmt.Sprintf("it is not a number from %d to %d", least, most))
		return fallback
	}
	return int(n)
}

// parseNumber reads a whole number as any locale writes it. A mark that three digits
// follow separates thousands. Any other starts a fraction, which is dropped.
func parseNumber(s string) (int64, error) {
	const groupMark = `[,.'’ \x{a0}\x{202f}]`
	s = strings.ReplaceAll(strings.TrimSpace(s), "−", "-")
	parts := regexp.MustCompile(`^([-+]?\d+(?:` + groupMark + `\d{3}\b)*)(?:[.,]\d*)?$`).FindStringSubmatch(s)
	if parts == nil {
		return 0, strconv.ErrSyntax
	}
	return strconv.ParseInt(regexp.MustCompile(groupMark).ReplaceAllString(parts[1], ""), 10, 64)
}
