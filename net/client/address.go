package client

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"unicode"

	"github.com/px64/px64/net/internal/keys"
)

// DefaultPort is the port of an address that names none.
const DefaultPort = 20064

// An Address is where a server is, and optionally its kind of link.
type Address struct {
	// Scheme is "classic", "overhaul" or "delta", or empty to detect it.
	Scheme string
	Host   string
	Port   uint16
	// Fingerprint, unless empty, names the key that the server must have.
	Fingerprint string
}

// ParseAddress reads host[:port], with an IPv6 address in brackets, and with
// classic://, overhaul:// or delta:// in front for that plain link. An address with
// none of those may end in # and the fingerprint of the server's key.
func ParseAddress(s string) (Address, error) {
	bad := func(why string) (Address, error) {
		return Address{}, fmt.Errorf("%q is not a server address: %s", s, why)
	}
	a, rest := Address{Port: DefaultPort}, strings.TrimSpace(s)
	rest, fingerprint, named := strings.Cut(rest, "#")
	if a.Fingerprint = fingerprint; named && !keys.IsFingerprint(fingerprint) {
		return bad("what follows # must be the whole fingerprint that the server prints: SHA256: and 43 characters")
	}
	if scheme, after, found := strings.Cut(rest, "://"); found {
		a.Scheme, rest = strings.ToLower(scheme), strings.TrimSuffix(after, "/")
		if a.Scheme == "" || dialers[a.Scheme] == nil {
			return bad("it may start with classic://, overhaul:// or delta://")
		}
		if named {
			return bad(a.Scheme + ":// is a plain link, which cannot check a fingerprint")
		}
	}
	a.Host = rest
	if strings.HasPrefix(rest, "[") && strings.HasSuffix(rest, "]") {
		a.Host = rest[1 : len(rest)-1]
	} else if _, err := netip.ParseAddr(rest); err != nil && strings.Contains(rest, ":") {
		host, port, err := net.SplitHostPort(rest)
		if err != nil {
			return bad("write host, host:port or [IPv6]:port")
		}
		number, err := strconv.ParseUint(port, 10, 16)
		if err != nil || number == 0 {
			return bad("the port must be a number from 1 to 65535")
		}
		a.Host, a.Port = host, uint16(number)
	}
	if a.Host == "" || strings.ContainsAny(a.Host, "/[]") || strings.ContainsFunc(a.Host, unicode.IsSpace) {
		return bad("it needs a host's name or IP address, such as localhost")
	}
	return a, nil
}

// HostPort returns the address as [net.Dial] takes it.
func (a Address) HostPort() string { return net.JoinHostPort(a.Host, strconv.Itoa(int(a.Port))) }

func (a Address) String() string {
	switch {
	case a.Scheme != "":
		return a.Scheme + "://" + a.HostPort()
	case a.Fingerprint != "":
		return a.HostPort() + "#" + a.Fingerprint
	}
	return a.HostPort()
}
