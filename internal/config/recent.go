package config

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/text"
)

const maxRecent = 10

func (h Home) recentFile() string { return filepath.Join(h.Data, "servers.txt") }

// RecentServers lists the addresses last joined, the newest first.
func (h Home) RecentServers() []string {
	content, _ := readText(h.recentFile()) // a list that cannot be read is an empty one
	addresses := strings.Fields(text.Clean(content))
	return addresses[:min(len(addresses), maxRecent)]
}

// RememberServer puts an address at the head of the recent servers.
func (h Home) RememberServer(address string) error {
	others := slices.DeleteFunc(h.RecentServers(), func(a string) bool { return strings.EqualFold(a, address) })
	addresses := append([]string{address}, others[:min(len(others), maxRecent-1)]...)
	if err := atomicfile.Write(h.recentFile(), []byte(strings.Join(addresses, "\n")+"\n")); err != nil {
		return fmt.Errorf("saving the list of recent servers: %w", err)
	}
	return nil
}
