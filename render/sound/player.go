package sound

import (
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/world"
)

const (
	// latency is how much sound a device is asked to hold.
	latency      = 60 * time.Millisecond
	latencyBytes = int(latency * sampleRate / time.Second * frameBytes)
	// idleBytes is the silence after which the device is closed.
	idleBytes = 3 * sampleRate * frameBytes
	// retryAfter is how long to wait before trying a device that failed.
	retryAfter = 10 * time.Second
)

// An output plays pcm on a device until it ends or ctx does. It must read whole frames.
type output func(ctx context.Context, pcm io.Reader) error

// A Player plays sounds on the system's device. It opens the device in the
// background when there is something to hear, and closes it after a silence,
// so a quiet game costs nothing. No method waits for the device, and any
// goroutine may call them.
type Player struct {
	output output
	ctx    context.Context
	stop   context.CancelFunc

	mu      sync.Mutex
	mixer   mixer
	muted   bool
	running bool
	silence int       // bytes since the last voice ended
	failed  time.Time // when the device last failed
	err     error     // its first failure, until that is reported
}

// NewPlayer returns a player at full volume. getenv, such as [os.Getenv], reads the
// variables that locate a PulseAudio or PipeWire server.
func NewPlayer(getenv func(string) string) *Player {
	return newPlayer(func(ctx context.Context, pcm io.Reader) error { return playOnDevice(ctx, getenv, pcm) })
}

func newPlayer(out output) *Player {
	p := &Player{output: out, mixer: mixer{volume: 1}}
	p.ctx, p.stop = context.WithCancel(context.Background())
	return p
}

// Play starts a sound, panned and faded as it is heard from the listener's cell.
func (p *Player) Play(s world.Sound, listener world.Point) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.muted || p.mixer.volume == 0 || p.ctx.Err() != nil || time.Since(p.failed) < retryAfter {
		return
	}
	p.mixer.add(s, s.At.Sub(listener))
	p.openIfNeeded()
}

// SetVolume sets the volume, from 0 to 100.
func (p *Player) SetVolume(percent int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	level := float64(max(0, min(percent, 100))) / 100
	p.mixer.volume = level * level // so that equal steps sound about equal
}

// SetMuted turns all sound off at once, or on again.
func (p *Player) SetMuted(muted bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.muted = muted; muted {
		p.mixer.voices = nil
	}
}

// TakeError returns the first failure of the device, once, and otherwise nil. After a
// failure the player tries the device again at intervals.
func (p *Player) TakeError() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	err := p.err
	p.err = nil
	return err
}

// Close stops all sound. Later calls of Play do nothing.
func (p *Player) Close() { p.stop() }

// openIfNeeded opens the device if there is a sound to play. The caller holds the lock.
func (p *Player) openIfNeeded() {
	if !p.running && len(p.mixer.voices) > 0 && p.ctx.Err() == nil {
		p.running, p.silence = true, 0
		go p.run()
	}
}

func (p *Player) run() {
	var err error
	if panicked := crash.Catch(func() { err = p.output(p.ctx, mixReader{p}) }); panicked != nil {
		err = panicked
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if err != nil && p.ctx.Err() == nil {
		if p.failed.IsZero() {
			p.err = fmt.Errorf("no sound: %w", err)
		}
		p.failed, p.mixer.voices = time.Now(), nil
	}
	p.running = false
	p.openIfNeeded() // for a sound that came while the device was closing
}

// A mixReader reads a player's mix, and ends after a long silence.
type mixReader struct{ *Player }

func (r mixReader) Read(pcm []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	pcm = pcm[:len(pcm)-len(pcm)%frameBytes]
	if r.silence += len(pcm); len(r.mixer.voices) > 0 {
		r.silence = 0
	}
	if r.silence > idleBytes {
		return 0, io.EOF
	}
	r.mixer.fill(pcm)
	return len(pcm), nil
}
