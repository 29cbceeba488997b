//go:build darwin || windows

package sound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/ebitengine/oto/v3"
)

// openDevice runs once, because a process may have only one oto context.
var openDevice = sync.OnceValues(func() (*oto.Context, error) {
	device, ready, err := oto.NewContext(&oto.NewContextOptions{
		SampleRate: sampleRate, ChannelCount: channels, Format: oto.FormatSignedInt16LE, BufferSize: deviceBuffer,
	})
	if err != nil {
		return nil, err
	}
	<-ready
	return device, device.Err()
})

func playOnDevice(ctx context.Context, _ func(string) string, pcm io.Reader) error {
	// Without this check oto would play to nothing, report no error, and never look again.
	if !hasDevice() {
		return errors.New("found no audio device")
	}
	device, err := openDevice()
	if err != nil {
		return fmt.Errorf("opening the audio device: %w", err)
	}
	if err := device.Resume(); err != nil {
		return fmt.Errorf("starting the audio device: %w", err)
	}
	player := device.NewPlayer(pcm)
	player.SetBufferSize(int(playerBuffer * sampleRate / time.Second * frameBytes))
	player.Play()
	// oto has no way to wait for the end.
	for player.IsPlaying() && ctx.Err() == nil && device.Err() == nil {
		time.Sleep(100 * time.Millisecond)
	}
	player.Pause()
	return cmp.Or(device.Err(), player.Err(), device.Suspend())
}
