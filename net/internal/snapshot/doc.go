// Package snapshot is the spectators' feed: a picture of the world round a
// camera, sent over UDP to someone who runs no simulation.
//
// Each snapshot is the changes from the newest one that the spectator has
// acknowledged, and then a confirmation that counts them. The spectator shows a
// snapshot once it has them all. Nothing is ever asked for again: what a lost
// snapshot held is simply part of the next.
//
// A snapshot has a size limit, so a large view builds up over several. A chunk
// stays invisible until its cells and the objects on it are all current, and so
// whatever is shown is exact.
//
// [Server] and [Client] are state machines that take datagrams and the time, and
// return datagrams. Neither is safe for concurrent use. The wire is in
// docs/reference/spectators.md.
package snapshot
