package client

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/px64/px64/net/internal/keys"
)

func TestARememberedRemoteHostMayNotBecomePlain(t *testing.T) {
	config := Config{KnownHostsFile: filepath.Join(t.TempDir(), "known_hosts")}
	for _, host := range []string{"example.org:20064", "192.0.2.1:7", "localhost:20064", "[::1]:20064"} {
		if err := keys.KnownHosts(config.KnownHostsFile).Set(host, someFingerprint); err != nil {
			t.Fatal(err)
		}
	}
	for address, refused := range map[string]bool{
		"example.org": true, "EXAMPLE.org.:20064": true, "[::ffff:192.0.2.1]:7": true,
		"example.org:7": false, "localhost": false, "::1": false,
	} {
		a, _ := ParseAddress(address)
		host, err := expectHost(a, config) // which connects to nothing
		if err != nil || errors.Is(host.checkPlain(), ErrUntrusted) != refused {
			t.Errorf("%s: got %v, %v", address, err, host.checkPlain())
		}
	}
}
