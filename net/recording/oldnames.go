package recording

import "io"

// Player is the former name of [Playback].
type Player = Playback

// NewPlayer is the former name of [NewPlayback].
func NewPlayer(file io.ReaderAt) (*Playback, error) { return NewPlayback(file) }

// Cut is the former name of [Playback.Truncated].
func (p *Playback) Cut() bool { return p.Truncated() }
