// Package sound turns a world's [world.Sound] events into audio: square waves for a
// Meloder's notes, square waves and noise for its drums, and clicks for plates and doors.
//
// A [Player] plays them on the system's audio device as they happen:
//
//	player := sound.NewPlayer(os.Getenv)
//	defer player.Close()
//	player.Play(event, me.At)
//	if err := player.TakeError(); err != nil {
//		log.Print(err) // there is no device, and the game can continue in silence
//	}
//
// A [Track] collects them and writes a WAV file. Both use the same mixer, whose
// output is 16-bit stereo at 44,100 frames a second.
package sound
