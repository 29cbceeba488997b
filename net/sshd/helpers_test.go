package sshd

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"io"
	"testing"
	"time"

	"go.uber.org/goleak"
	"golang.org/x/crypto/ssh"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// patient has no limit that a test reaches by being slow.
var patient = timeouts{login: time.Minute, keepalive: time.Minute, stall: time.Minute, rejoin: time.Minute, goodbye: time.Minute}

// A testServer's handler passes on each session, and then waits, unless the configuration has another.
type testServer struct {
	*Server
	t        *testing.T
	sessions chan *Session
	ended    chan string // the user of each session that has ended
}

func serve(t *testing.T, config Config, limits timeouts) *testServer {
	s := &testServer{t: t, sessions: make(chan *Session, 8), ended: make(chan string, 8)}
	if config.Handler == nil {
		config.Handler = func(ctx context.Context, session *Session) error {
			s.sessions <- session
			<-ctx.Done()
			s.ended <- session.User
			return nil
		}
	}
	var err error
	s.Server, err = listen("127.0.0.1:0", config, limits)
	must(t, err)
	t.Cleanup(s.Close)
	return s
}

var noKey = ssh.KeyboardInteractive(func(string, string, []string, []bool) ([]string, error) { panic("the user was asked something") })

func newKey(t *testing.T) ssh.Signer {
	_, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	key, err := ssh.NewSignerFromKey(private)
	must(t, err)
	return key
}

func (s *testServer) clientConfig(user string, auth ...ssh.AuthMethod) *ssh.ClientConfig {
	return &ssh.ClientConfig{User: user, Auth: auth, HostKeyCallback: ssh.FixedHostKey(s.hostKey)}
}

func (s *testServer) dial(user string, auth ...ssh.AuthMethod) *ssh.Client {
	s.t.Helper()
	client, err := ssh.Dial("tcp", s.Addr().String(), s.clientConfig(user, auth...))
	must(s.t, err)
	s.t.Cleanup(func() { client.Close() })
	return client
}

// A shell is the client's end of a session.
type shell struct {
	*ssh.Session
	client   *ssh.Client
	keyboard io.Writer
	screen   io.Reader
	stderr   bytes.Buffer
}

func newShell(t *testing.T, client *ssh.Client) *shell {
	t.Helper()
	session, err := client.NewSession()
	must(t, err)
	sh := &shell{Session: session, client: client}
	session.Stderr = &sh.stderr
	sh.keyboard, err = session.StdinPipe()
	must(t, err)
	sh.screen, err = session.StdoutPipe()
	must(t, err)
	return sh
}

func startShell(t *testing.T, client *ssh.Client) *shell {
	t.Helper()
	sh := newShell(t, client)
	must(t, sh.RequestPty("xterm", 24, 80, nil))
	must(t, sh.Shell())
	return sh
}

// failure waits for the session to end with status 1, and returns what it wrote on standard error.
func (sh *shell) failure(t *testing.T) string {
	t.Helper()
	defer sh.client.Close()
	if exit, ok := sh.Wait().(*ssh.ExitError); !ok || exit.ExitStatus() != 1 {
		t.Errorf("the session ended with %v, want status 1", exit)
	}
	return sh.stderr.String()
}
