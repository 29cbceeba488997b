// Package client connects to a 64pixels server of any kind, and keeps a
// predicted copy of the world around the player.
//
// [Dial] finds out which kind of link a server has, logs in and returns a
// [Session]. [Join] does the same over a connection that is already open. Then:
//
//   - Commands go in. [Session.Do] never blocks, [Session.Apply] waits until the
//     command is sent, and [Session.Sync] until the server has all of them. The
//     session shows a command's result at once, and corrects it if the server disagrees.
//   - The world comes out. [Session.Read] and [Session.Wait] give a view of the
//     chunks near the player; [Session.Show] and [Session.Hold] fetch others.
//   - So do events. Each reader calls [Session.Events] with a [Cursor] of its own,
//     and waits on [Session.Changed].
//
// With a px64 server the link is private, which means encrypted, unless the address
// names a plain one. The package touches no file unless [Config] names it: give it a
// KeyFile for servers to know the player by, and a KnownHostsFile to know servers by.
//
// [Watch] returns a [Spectator], which sees a world without playing in it.
//
// A panic on a goroutine of a session or a spectator ends only that one, and is its Err.
//
// The terminal game and the bots are both built on a Session. To write a bot,
// start from package bot, which adds finding, walking and building.
package client
