//go:build !darwin && !windows

package sound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/jfreymuth/pulse/proto"
)

// serverTimeout is how long the sound server may take to answer, or to ask for more sound.
const serverTimeout = 5 * time.Second

// playOnDevice plays through PulseAudio, or PipeWire's service of that name. It
// uses the library's protocol layer, because the layer above can hang or panic
// when a server goes away.
func playOnDevice(ctx context.Context, getenv func(string) string, pcm io.Reader) error {
	network, address := serverAddress(getenv)
	conn, err := (&net.Dialer{Timeout: serverTimeout}).DialContext(ctx, network, address)
	if err != nil {
		return fmt.Errorf("found no PulseAudio or PipeWire server at %s", address)
	}
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	context.AfterFunc(ctx, func() { conn.Close() })

	wants := make(chan uint32, 16)
	client := &proto.Client{Callback: func(message any) {
		switch m := message.(type) {
		case *proto.Request:
			select {
			case wants <- m.Length:
			case <-ctx.Done():
			}
		case *proto.ConnectionClosed, *proto.PlaybackStreamKilled:
			hangUp()
		}
	}}
	client.SetTimeout(serverTimeout)
	client.Open(conn)
	stream, err := openStream(client, readCookie(getenv))
	if err != nil {
		return fmt.Errorf("opening a stream on the sound server at %s: %w", address, err)
	}

	buffer := make([]byte, latencyBytes)
	for wanted := int(stream.Missing); ; {
		for wanted >= frameBytes {
			n, err := pcm.Read(buffer[:min(wanted, len(buffer))])
			if err == io.EOF {
				return nil
			}
			if err := errors.Join(err, client.Send(stream.StreamIndex, buffer[:n])); err != nil {
				return fmt.Errorf("playing on the sound server at %s: %w", address, err)
			}
			wanted -= n
		}
		select {
		case more := <-wants:
			wanted += int(more)
		case <-ctx.Done():
			return fmt.Errorf("the sound server at %s hung up", address)
		case <-time.After(serverTimeout):
			return fmt.Errorf("the sound server at %s stopped playing", address)
		}
	}
}

func openStream(client *proto.Client, cookie []byte) (*proto.CreatePlaybackStreamReply, error) {
	var auth proto.AuthReply
	if err := client.Request(&proto.Auth{Version: client.Version(), Cookie: cookie}, &auth); err != nil {
		return nil, err
	}
	client.SetVersion(auth.Version)
	names := proto.PropList{"application.name": proto.PropListString("px64"), "media.name": proto.PropListString("64pixels")}
	if err := client.Request(&proto.SetClientName{Props: names}, new(proto.SetClientNameReply)); err != nil {
		return nil, err
	}
	stream := new(proto.CreatePlaybackStreamReply)
	return stream, client.Request(&proto.CreatePlaybackStream{
		SampleSpec:            proto.SampleSpec{Format: proto.FormatInt16LE, Channels: channels, Rate: sampleRate},
		ChannelMap:            proto.ChannelMap{proto.ChannelLeft, proto.ChannelRight},
		ChannelVolumes:        make(proto.ChannelVolumes, channels), // unused, since VolumeSet is false
		SinkIndex:             proto.Undefined,
		BufferMaxLength:       proto.Undefined,
		BufferTargetLength:    uint32(latencyBytes),
		BufferPrebufferLength: proto.Undefined,
		BufferMinimumRequest:  proto.Undefined,
		AdjustLatency:         true,
		Properties:            names,
	}, stream)
}

// serverAddress returns the first server in PULSE_SERVER, or else the user's own.
func serverAddress(getenv func(string) string) (network, address string) {
	servers := strings.Fields(getenv("PULSE_SERVER"))
	if len(servers) == 0 {
		dir := cmp.Or(getenv("XDG_RUNTIME_DIR"), fmt.Sprint("/run/user/", os.Getuid()))
		return "unix", filepath.Join(dir, "pulse", "native")
	}
	address = servers[0][strings.IndexByte(servers[0], '}')+1:] // it may start with {machine}
	if address = strings.TrimPrefix(address, "unix:"); strings.HasPrefix(address, "/") {
		return "unix", address
	}
	network = "tcp"
	if kind, rest, _ := strings.Cut(address, ":"); kind == "tcp" || kind == "tcp4" || kind == "tcp6" {
		network, address = kind, rest
	}
	if _, _, err := net.SplitHostPort(address); err != nil {
		address = net.JoinHostPort(strings.Trim(address, "[]"), "4713")
	}
	return network, address
}

// readCookie returns PulseAudio's token for this user. A server that needs none accepts zeros.
func readCookie(getenv func(string) string) []byte {
	config := cmp.Or(getenv("XDG_CONFIG_HOME"), filepath.Join(getenv("HOME"), ".config"))
	data, _ := os.ReadFile(cmp.Or(getenv("PULSE_COOKIE"), filepath.Join(config, "pulse", "cookie")))
	token := make([]byte, 256)
	copy(token, data)
	return token
}
