// Package recording keeps what a client saw in a file, and plays it back.
//
// A recording is the world as an entity stream: state, not commands, so playing
// it runs no rules. It is cut into segments, each of which opens with a key
// frame and is one zstd frame. Seeking decodes one segment, whose size is
// bounded. A segment reaches the file in blocks, a couple of seconds apart,
// so a crash loses little.
//
// A running clock costs next to nothing: a cell that keeps repeating itself is
// told once, as a loop, and then not again until it does something else.
//
//	recorder, err := recording.Start(session, "game.px64")
//	...
//	err = recorder.Stop()
//
//	player, err := recording.Open("game.px64")
//	...
//	err = player.Seek(900)
//	view := player.View()
package recording
