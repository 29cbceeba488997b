// Package sound makes a world's [world.Sound] events audible: square waves for a
// Meloder's notes, squares and noise for its drums, and clicks for plates and doors.
//
// A [Player] plays them as they happen:
//
//	player := sound.NewPlayer()
//	defer player.Close()
//	player.Play(event, me.At)
//	if err := player.Trouble(); err != nil {
//		tell(err)
//	}
//
// A [Track] collects them and writes a WAV file. Both use the same mixer, whose
// output is 16-bit stereo at 44,100 frames a second.
package sound
