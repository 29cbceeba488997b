// Package irmo replicates objects and method calls over datagrams that may be
// lost, duplicated or reordered. It knows no game: each end gives it a
// [Universe], the table of the classes and methods that it sends.
//
// Whatever one end does becomes an atom in a numbered stream, and the other end
// is given the atoms once each, in order:
//
//	Put, Destroy, Call -> queue -> window -> datagrams -> inbox -> Receive
//
// In the queue, changes to one object merge, so a slow link skips states
// instead of falling behind. In the window an atom has its number, and stays
// until it is acknowledged.
//
// Nothing here has a socket, a clock or a goroutine. A client makes its [Conn]
// with [Dial]; a server passes datagrams from unknown addresses to an
// [Acceptor], which makes one for each sender that proves its address. Both then
// pass what arrives to [Conn.Receive], and send what [Conn.Transmit] returns,
// about thirty times a second.
//
// The bytes are described in docs/reference/delta.md.
package irmo
