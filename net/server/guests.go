package server

import (
	"net"
	"time"

	"github.com/px64/px64/net/internal/host"
)

// GuestPipe is [Server.Pipe] for someone whom the caller has let in over a private link of
// its own, such as SSH. The password, bans and limits apply as to any player at addr,
// except the limit on lag, since the client shares the server's processor.
//
// key is the fingerprint of a key that they have proved to be theirs, in OpenSSH's form
// ("SHA256:..."), or "" if they have none. Names, operators and bans attach to it.
func (s *Server) GuestPipe(addr net.Addr, key string) net.Conn {
	return s.pipe(host.Origin{Addr: addrPort(addr), Key: key, Guest: true, Arrived: time.Now()})
}
