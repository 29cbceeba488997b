// Package recording stores a game in a file, and plays it back.
//
// To record, give [Start] a running game, such as a session of package client:
//
//	recorder, err := recording.Start(session, "game.px64")
//	...
//	err = recorder.Stop()
//
// To record views that you produce yourself, as from a simulation, use a [Writer].
//
// [Open] returns a [Playback], which can go to any tick and gives the world as it
// was then. A recording holds state and not commands, so playing it runs no rules,
// and a file made by one release plays the same in every later one.
//
// # The file
//
// A recording is an entity stream (see package worldstream), cut into segments.
// Each segment opens with a key frame and is compressed on its own, so a seek
// decodes one segment of bounded size. Data reaches the file every two seconds of
// play, and a file that a crash cut short plays up to the cut. A cell that keeps
// repeating itself, as in a clock, is stored once and not on each tick.
// docs/reference/formats.md has the bytes.
package recording
