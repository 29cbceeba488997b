package server

import (
	"encoding/json"
	"net"
	"time"

	"github.com/px64/px64/net/internal/overhaulwire"
)

// maxStatusNames is how many players a status names.
const maxStatusNames = 100

// serveStatus answers a request for the status. That comes only on a stream, so the answer
// cannot be aimed at a forged address.
func (s *Server) serveStatus(socket net.Conn) {
	status := overhaulwire.Status{Name: s.config.Name, Version: s.config.Version}
	running := s.world.call(func() {
		names := s.world.host.People()
		status.Players, status.TickMs = len(names), float64(s.world.meter.recent().Microseconds())/1000
		if s.config.Password == "" && !s.config.SecureOnly {
			status.Names, status.Worlds = names[:min(len(names), maxStatusNames)], s.world.host.ListedWorlds()
		}
	})
	if running && socket.SetWriteDeadline(time.Now().Add(time.Second)) == nil {
		_ = json.NewEncoder(socket).Encode(status) // the asker may have gone
	}
}
