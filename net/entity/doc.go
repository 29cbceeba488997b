// Package entity reads and writes the binary entity stream, which is what
// recordings hold and what "px64 bot --format entity" speaks.
//
// A stream is a series of [Frame]s, each a list of [Verb]s. The sender first
// describes each type of entity with a [Schema], then adds, updates and removes
// entities of those types. The other end may subscribe to the fields that it
// wants. Both ends may send; each numbers its own types and entities.
//
// This prints every value that arrives:
//
//	in := entity.NewDecoder(r)
//	for {
//		frame, err := in.Decode()
//		if err != nil {
//			return err
//		}
//		for _, verb := range frame.Verbs {
//			for _, value := range verb.Values {
//				fmt.Println(verb.Schema.Name, verb.Entity, verb.Schema.Fields[value.Field].Name, value)
//			}
//		}
//	}
//
// The bytes, and the types that px64 sends, are in docs/formats.md.
package entity
