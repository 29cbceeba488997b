package client

import (
	"crypto/x509"
	"errors"
	"fmt"
	"net/netip"
	"strings"

	"github.com/px64/px64/net/internal/keys"
)

// ErrUntrusted says that a server did not show the key that is remembered for it, or
// that its address names. It has been sent no name, password or key.
var ErrUntrusted = errors.New("the server may be an impostor")

// Forget removes a server from a file of known hosts (see [Config]), so that its
// next key is accepted. It reports whether the server was there.
func Forget(knownHostsFile, address string) (bool, error) {
	a, err := ParseAddress(address)
	if err != nil {
		return false, err
	}
	known := keys.KnownHosts(knownHostsFile)
	if fingerprint, err := known.Lookup(a.knownAs()); fingerprint == "" {
		return false, err
	}
	return true, known.Set(a.knownAs(), "")
}

// knownAs returns the one spelling under which an address is remembered.
func (a Address) knownAs() string {
	a.Host = strings.ToLower(strings.TrimSuffix(a.Host, "."))
	if ip, err := netip.ParseAddr(a.Host); err == nil {
		a.Host = ip.Unmap().String()
	}
	return a.HostPort()
}

func (a Address) isLoopback() bool {
	ip, _ := netip.ParseAddr(a.Host)
	return ip.IsLoopback() || strings.EqualFold(a.Host, "localhost")
}

// An expectedHost is what is known of a server's key before connecting.
type expectedHost struct {
	address    Address
	file       keys.KnownHosts // "" to remember nothing
	remembered string          // the fingerprint in the file, or ""
}

func expectHost(a Address, config Config) (h expectedHost, err error) {
	h = expectedHost{address: a, file: keys.KnownHosts(config.KnownHostsFile)}
	if h.file != "" {
		h.remembered, err = h.file.Lookup(a.knownAs())
	}
	return h, err
}

// checkKey refuses the wrong key. A fingerprint in the address overrules the file.
func (h expectedHost) checkKey(host *x509.Certificate) error {
	switch shown, named := keys.Fingerprint(host), h.address.Fingerprint; {
	case named != "" && shown != named:
		return fmt.Errorf("%w: its key is %s, and not the one in the address", ErrUntrusted, shown)
	case named == "" && h.remembered != "" && shown != h.remembered:
		return fmt.Errorf("%w: its key has changed from %s to %s. %s", ErrUntrusted, h.remembered, shown, h.howToForget())
	}
	return nil
}

// checkPlain refuses a server that should have a private link and has none. Nobody is
// on the path to a loopback address, and its ports serve one program after another.
func (h expectedHost) checkPlain() error {
	switch {
	case h.address.Fingerprint != "":
		return fmt.Errorf("%w: it offers only a plain link, and so cannot show the key in the address", ErrUntrusted)
	case h.remembered != "" && !h.address.isLoopback():
		return fmt.Errorf("%w: it had a private link before, and now offers only a plain one. %s", ErrUntrusted, h.howToForget())
	}
	return nil
}

func (h expectedHost) howToForget() string {
	return fmt.Sprintf("If its owner confirms the change, forget the old key with \"px64 forget %s\", or remove its line from %s", h.address.knownAs(), h.file)
}

// remember saves a key that the host has proved.
func (h expectedHost) remember(host *x509.Certificate) error {
	shown := keys.Fingerprint(host)
	if h.file == "" || shown == h.remembered || keys.IsTemporary(host) {
		return nil
	}
	return h.file.Set(h.address.knownAs(), shown)
}
