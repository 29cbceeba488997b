// Package entity reads and writes the binary entity stream, which is what
// recordings hold and what "px64 bot --format entity" reads and writes.
//
// A stream is a series of [Frame]s, each a list of [Verb]s. The sender first
// describes each type of entity with a [Schema], then adds, updates and removes
// entities of those types. The other end may subscribe to the fields that it
// wants. Both ends may send; each numbers its own types and entities.
//
// The bytes, and the types that px64 sends, are in docs/reference/formats.md.
// Package worldstream converts between those types and a view of the world.
package entity
