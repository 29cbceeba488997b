// Package classicwire implements both ends of protocol 269, which the released
// 64pixels uses. docs/reference/classic.md lists the packets, and the behaviour
// of the original server that this code works around.
//
// On this wire only the server runs the rules, and it reports each cell that
// changes. Packets carry no time, and only a ping is acknowledged.
//
// A [Client] joins such a server. It keeps a copy of the world as the server has
// reported it, and shows the player's own commands on top until a pong proves
// that the server has read them. The same pongs pace its output, since the server
// throws away what arrives too fast. Where the order of two changes cannot be
// told from the packets, the client fetches the chunk again.
//
// A [Gateway] is the reverse: it lets a classic client play on a px64 server.
//
// Both are state machines with no socket and no clock.
package classicwire
