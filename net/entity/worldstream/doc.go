// Package worldstream tells a world as an entity stream, and listens to one.
//
// A [Sender] is given a view on each tick and returns the verbs that turn the
// last view into this one. A [Receiver] applies such verbs and gives the view
// back. What passes between them is state, so neither runs any rules.
//
// The receiver finds types and fields by name and never by number. A stream from
// a later version, which has more of them or has them in another order, still
// makes sense to it.
package worldstream
