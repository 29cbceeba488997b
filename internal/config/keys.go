package config

import "path/filepath"

// KeyFile returns the path of the key by which servers know the player.
func (h Home) KeyFile() string { return h.configFile("player.key") }

// HostKeyFile returns the path of the key by which clients know this user's servers.
func (h Home) HostKeyFile() string { return h.configFile("host.key") }

// KnownHostsFile returns the path of the list of servers' keys.
func (h Home) KnownHostsFile() string { return h.configFile("known_hosts") }

// configFile returns "" for the zero Home, which has no files.
func (h Home) configFile(name string) string {
	if h.Config == "" {
		return ""
	}
	return filepath.Join(h.Config, name)
}
