// Package worldstream sends a world as an entity stream (see package entity), and
// rebuilds the world from one. Recordings hold such a stream, and
// "px64 bot --format entity" writes one.
//
// A [Sender] is given a view on each tick, and returns the verbs that turn the
// previous view into this one. A [Receiver] applies those verbs and returns the
// view. The stream carries state and not commands, so neither end runs any rules:
//
//	view, events -> Sender.Verbs -> Split -> entity.Encoder -> bytes
//	bytes -> entity.Decoder -> Receiver.Apply -> events, Receiver.View
//
// The zero Sender sends only the types and fields that the other end has asked
// for with [Sender.Subscribe]. The one from [NewCompactSender] sends everything.
//
// A Receiver finds types and fields by name, never by number, and skips those that
// it does not know. So it can read a stream from a later version of px64.
// docs/reference/formats.md lists the types.
//
// Neither type is safe for concurrent use.
package worldstream
