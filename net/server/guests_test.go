package server_test

import (
	"errors"
	"net"
	"strings"
	"testing"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func TestAGuestIsAnOrdinaryPlayerWithAKeyAndAnAddress(t *testing.T) {
	s := livetest.Open(t, server.Config{Password: "secret", SecureOnly: true})
	addr, key := &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1), Port: 1}, "SHA256:"+strings.Repeat("A", 43)
	join := func(key, password string) (self world.Object, err error) {
		session, err := client.Join(livetest.Patient(t), s.GuestPipe(addr, key), client.Config{Name: "ann", Password: password})
		if err == nil {
			defer session.Close()
			session.Read(func(v world.View) { self, _ = v.Object(world.Self) })
		}
		return self, err
	}
	if _, err := join(key, "wrong"); !errors.Is(err, client.ErrWrongPassword) {
		t.Errorf("a wrong password gave %v", err)
	}
	if self, err := join(key, "secret"); err != nil || self.Name != "ann" || self.Flags.Has(world.Admin) {
		t.Errorf("joined as %+v, %v; want ann, who is no operator", self, err)
	}
	if self, err := join("", "secret"); err != nil || self.Name != "ann2" {
		t.Errorf("with no key, joined as %q, %v; want ann2", self.Name, err)
	}
	s.Command("ban 192.0.2.1")
	if _, err := join(key, "secret"); err == nil || !strings.Contains(err.Error(), "banned") {
		t.Errorf("from a banned address, joining gave %v", err)
	}
}
