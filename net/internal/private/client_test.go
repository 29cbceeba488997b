package private

import (
	"crypto/x509"
	"errors"
	"io"
	"net"
	"testing"
)

// The first release answers a handshake with a kick, which starts with the low byte of its tick.
func TestAServerWithoutTLSIsRecognizedInEveryTick(t *testing.T) {
	for stamp := range 256 {
		ours, theirs := net.Pipe()
		go io.Copy(io.Discard, theirs)
		go func() {
			_, _ = theirs.Write(append([]byte{byte(stamp), 0xF5, 9}, "Bad data."...))
			theirs.Close()
		}()
		_, err := Connect(t.Context(), ours, ClientConfig{Verify: func(*x509.Certificate) error { return nil }})
		if !errors.Is(err, ErrPlainOnly) {
			t.Errorf("with the stamp %d: %v", stamp, err)
		}
	}
}

func TestALargeDatagramThatArrivesNeedsNoProbe(t *testing.T) {
	for _, c := range []struct {
		name    string
		before  int // the size of the datagram before the check
		data    string
		doubted bool
	}{
		{"it arrives", largeDatagram + 1, afterLarge, false},
		{"it is lost", largeDatagram, afterLarge, true},
		{"the server hears nothing", largeDatagram + 1, "", true},
	} {
		client, path := &Client{inbox: newInbox(t.Context()), onUDP: true}, new(udpPath)
		client.receive(make(message, c.before), path)
		if client.receive(control(check, []byte(c.data)), path); client.monitor.doubted != c.doubted {
			t.Errorf("when %s, the client checks its path: %v", c.name, client.monitor.doubted)
		}
	}
}
