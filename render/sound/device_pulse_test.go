//go:build !darwin && !windows

package sound

import (
	"net"
	"strings"
	"testing"
)

func environment(values map[string]string) func(string) string {
	return func(name string) string { return values[name] }
}

func TestServerAddress(t *testing.T) {
	for server, want := range map[string]string{
		"":                         "unix /run/me/pulse/native",
		"{id}unix:/tmp/p tcp:desk": "unix /tmp/p",
		"desk":                     "tcp desk:4713",
		"tcp6:[::1]:99":            "tcp6 [::1]:99",
	} {
		getenv := environment(map[string]string{"PULSE_SERVER": server, "XDG_RUNTIME_DIR": "/run/me"})
		if network, address := serverAddress(getenv); network+" "+address != want {
			t.Errorf("%q is %s %s, want %s", server, network, address, want)
		}
	}
}

// This is what a forwarded port does when nothing listens at its far end.
func TestAServerThatHangsUpIsAnError(t *testing.T) {
	server, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	go func() {
		if conn, err := server.Accept(); err == nil {
			conn.Close()
		}
	}()
	getenv := environment(map[string]string{"PULSE_SERVER": server.Addr().String(), "HOME": t.TempDir()})
	if err := playOnDevice(t.Context(), getenv, strings.NewReader("")); err == nil || !strings.Contains(err.Error(), server.Addr().String()) {
		t.Errorf("got %v", err)
	}
}
