// Package classicwire implements both ends of protocol 269, which the released
// 64pixels uses. docs/reference/classic.md lists the packets, and the behaviour
// of the original server that this code works around.
//
// On this wire the server reports each cell whose look changes. Packets carry no
// time, and only a ping is acknowledged.
//
// A [Client] joins such a server. It records what the server has reported, and passes
// that and the player's commands to package classicsim, which predicts the world
// that the player sees. A pong proves that the server has read the commands before it.
// The same pongs pace the output, since the server throws away what arrives too fast.
// Where the order of two changes cannot be told from the packets, the client fetches
// the chunk again.
//
// A [Gateway] is the reverse: it lets a classic client play on a px64 server.
//
// Both are state machines with no socket and no clock.
package classicwire
