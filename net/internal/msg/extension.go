package msg

import (
	"fmt"
	"slices"

	"github.com/px64/px64/world"
)

// MaxExtension is the size of an extension packet's data, in bytes. It fits in one
// datagram of the delta link. Anything longer must be sent as several messages.
const MaxExtension = 1024

// A Sender is one end of a link.
type Sender bool

// The two ends.
const (
	FromClient Sender = false
	FromServer Sender = true
)

// An extension is a message that a negotiated capability adds. Every wire carries
// it in its one extension packet, as its name and then its fields.
type extension struct {
	name  string
	from  Sender
	is    func(Packet) bool
	write func(*Fields, Packet)
	read  func(*Reader) Packet
}

// command defines the extension for a command, which a client sends.
func command[C world.Command](name string, write func(*Fields, C), read func(*Reader) C) extension {
	return extension{
		name: name, from: FromClient,
		is:    func(p Packet) bool { _, ok := p.Command.(C); return ok },
		write: func(f *Fields, p Packet) { write(f, p.Command.(C)) },
		read:  func(r *Reader) Packet { return Packet{Command: read(r)} },
	}
}

// message defines the extension for a [Body].
func message[B Body](name string, from Sender, write func(*Fields, B), read func(*Reader) B) extension {
	return extension{
		name: name, from: from,
		is:    func(p Packet) bool { _, ok := p.Body.(B); return ok },
		write: func(f *Fields, p Packet) { write(f, p.Body.(B)) },
		read:  func(r *Reader) Packet { return Packet{Body: read(r)} },
	}
}

// baseMessages returns the messages of the [Extensions] capability itself.
func baseMessages() []extension {
	return []extension{
		message("agreed", FromServer,
			func(f *Fields, m Agreed) { f.Text(Capabilities(m).Offer()) },
			func(r *Reader) Agreed { return Agreed(parseOffer(r.Text())) }),
		message("rejected", FromServer,
			func(f *Fields, m Rejected) {
				f.Text(m.Reason).Bytes(AllCapabilities.Encode(Packet{Command: m.Command}))
			},
			func(r *Reader) Rejected {
				reason := r.Text()
				return Rejected{AllCapabilities.read(FromClient, r).Command, reason}
			}),
	}
}

// find returns the first extension in c that matches, and whether there is one.
func (c Capabilities) find(match func(extension) bool) (extension, bool) {
	if !c.Has(Extensions) {
		return extension{}, false
	}
	for _, row := range negotiated {
		if i := slices.IndexFunc(row.messages, match); i >= 0 && c.Has(row.capability) {
			return row.messages[i], true
		}
	}
	for _, e := range baseMessages() {
		if match(e) {
			return e, true
		}
	}
	return extension{}, false
}

// Encode returns the data of the extension packet for p, or nil if no capability
// in c has such a message.
func (c Capabilities) Encode(p Packet) []byte {
	e, ok := c.find(func(e extension) bool { return e.is(p) })
	if !ok {
		return nil
	}
	f := new(Fields).Text(e.name)
	e.write(f, p)
	return *f
}

// Decode reads the data of an extension packet, and keeps no reference to it.
// Bytes after the fields that it knows are ignored, so a later release can add fields.
func (c Capabilities) Decode(from Sender, stamp uint8, data []byte) (Packet, error) {
	if len(data) > MaxExtension {
		return Packet{}, fmt.Errorf("an extension packet has %d bytes; the limit is %d", len(data), MaxExtension)
	}
	r := NewReader(append([]byte(nil), data...))
	p := c.read(from, &r)
	if r.Err() != nil {
		return Packet{}, fmt.Errorf("cannot read an extension packet: %w", r.Err())
	}
	p.Stamp = stamp
	return p, nil
}

func (c Capabilities) read(from Sender, r *Reader) Packet {
	name := r.Text()
	e, ok := c.find(func(e extension) bool { return e.name == name && e.from == from })
	if !ok {
		r.Fail(fmt.Errorf("the message %q was not agreed at login", name))
		return Packet{}
	}
	return e.read(r)
}
