// Package classicwire speaks protocol 269, the wire of 64pixels as it was released,
// from both ends. docs/classic.md has the packets, and the habits of the
// original server that shape the code here.
//
// On this wire the server alone runs the rules, and reports each cell that
// changes. Nothing has a time, and nothing is acknowledged but a ping.
//
// A [Client] joins such a server. It mirrors what the server says, and shows the
// player's own commands on top until a pong proves that the server has read
// them. The same pongs pace its output, since the server throws away what
// arrives too fast. Where the wire leaves the order of two changes open, the
// client fetches the chunk again.
//
// A [Gateway] is the reverse: it lets a classic client play on a px64 server.
//
// Both are state machines with no socket and no clock.
package classicwire
