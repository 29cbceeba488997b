// Package server hosts a world, for players on the network or in the same process.
//
// [Open] loads a world's folder and starts its ticks. There are several ways to let
// players in, which may be used together and more than once:
//
//   - [Server.Listen] opens a port on TCP and UDP.
//   - [Server.ListenOn] uses sockets that the caller has opened.
//   - [Server.Pipe] connects the world's owner within this process.
//   - [Server.GuestPipe] connects someone who has reached this process in another way.
//
// The server tells the kinds of link apart by their first bytes, so one port serves
// px64 clients, spectators and the original game. A px64 client's link is private, which
// means encrypted, under the key in [Config.HostKeyFile]. [Server.Close] saves the world.
//
// Other worlds in the folder are opened while players are in them: see [Server.OnOtherWorlds].
//
// One goroutine owns the worlds. Other goroutines read and write the sockets, and
// reach the world only by giving that goroutine functions to run. A panic on any
// of them stops this server and no other: see [Server.Done].
package server
