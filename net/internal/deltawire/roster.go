package deltawire

import (
	"github.com/px64/px64/net/internal/irmo"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// objectClass is the one class: an entry in the roster. Each coordinate has its
// low byte apart from the rest, since a walk seldom changes more.
var objectClass = irmo.Class{Name: "object", Vars: fields("xlow:8 ylow:8 xhigh:32 yhigh:32" + objectArgs)}

func (s *Server) updateRoster(o world.Object) {
	s.out = s.out[:0]
	s.out.point(o.At).int(o.At.X >> 8).int(o.At.Y >> 8).object(o)
	s.conn.Put(uint16(o.ID), 0, s.out...)
}

func (r *reader) rosterUpdate(id uint16) msg.RosterUpdate {
	x, y := r.u8(), r.u8()
	join := func(low uint8) int { return int(int32(r.i32()<<8 | int(low))) }
	return msg.RosterUpdate(r.object(world.ID(id), world.Pt(join(x), join(y))))
}
