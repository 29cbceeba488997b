package sshd

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"log/slog"
	"math"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
)

func wantText(t *testing.T, got string, want ...string) {
	t.Helper()
	for _, w := range want {
		if !strings.Contains(got, w) {
			t.Errorf("got %q, want it to have %q", got, w)
		}
	}
}

// A borrowedKey offers one public key, and signs with another.
type borrowedKey struct {
	ssh.Signer
	offered ssh.PublicKey
}

func (k borrowedKey) PublicKey() ssh.PublicKey { return k.offered }

// A lockedKey can be offered, but cannot sign.
type lockedKey struct{ ssh.Signer }

func (lockedKey) Sign(io.Reader, []byte) (*ssh.Signature, error) { return nil, errors.New("locked") }

func TestOnlyAProvedKeyIsAnIdentity(t *testing.T) {
	s, key := serve(t, Config{}, patient), newKey(t)
	certificate := &ssh.Certificate{Key: key.PublicKey(), CertType: ssh.UserCert, ValidPrincipals: []string{"ann"}}
	must(t, certificate.SignCert(rand.Reader, newKey(t)))
	certified, err := ssh.NewCertSigner(certificate, key)
	must(t, err)
	fingerprint := ssh.FingerprintSHA256(key.PublicKey())
	for user, test := range map[string]struct {
		auth          ssh.AuthMethod
		key, password string
	}{
		"key":         {auth: ssh.PublicKeys(key), key: fingerprint},
		"certificate": {auth: ssh.PublicKeys(certified), key: fingerprint},
		"offer":       {auth: ssh.PublicKeys(lockedKey{key})},
		"nothing":     {auth: noKey},
		"password":    {auth: ssh.Password("secret"), password: "secret"},
	} {
		startShell(t, s.dial(user, test.auth, noKey))
		if got := <-s.sessions; got.User != user || got.Key != test.key || got.Password != test.password || got.Term != "xterm" {
			t.Errorf("%s gave the session %+v", user, got)
		}
	}
	if _, err := ssh.Dial("tcp", s.Addr().String(), s.clientConfig("eve", ssh.PublicKeys(borrowedKey{newKey(t), key.PublicKey()}))); err == nil {
		t.Error("a wrong signature was accepted")
	}
}

func TestTheHostKeyIsKept(t *testing.T) {
	config := Config{HostKeyFile: filepath.Join(t.TempDir(), "key")}
	if first, second := serve(t, config, patient), serve(t, config, patient); first.Fingerprint() != second.Fingerprint() {
		t.Error("the key changed")
	}
	must(t, os.WriteFile(config.HostKeyFile, []byte("damaged"), 0o600))
	if _, err := loadHostKey(config.HostKeyFile, slog.Default()); err == nil {
		t.Error("a damaged key was accepted")
	}
}

func TestEverythingButATerminalIsRefused(t *testing.T) {
	s := serve(t, Config{}, patient)
	sh := newShell(t, s.dial("ann", noKey))
	must(t, sh.Shell())
	wantText(t, sh.failure(t), "needs a terminal")

	sh = newShell(t, s.dial("ann", noKey))
	must(t, sh.RequestPty("xterm", 24, 80, nil))
	must(t, sh.Start("true"))
	wantText(t, sh.failure(t), "runs no commands")

	if newShell(t, s.dial("ann", noKey)).RequestSubsystem("sftp") == nil {
		t.Error("a subsystem was accepted")
	}
	if len(s.sessions) > 0 {
		t.Fatal("the handler ran")
	}

	client := s.dial("ann", noKey)
	_, err := client.Dial("tcp", s.Addr().String())
	wantText(t, err.Error(), "forwards nothing")
	if _, err := client.Listen("tcp", "127.0.0.1:0"); err == nil {
		t.Error("remote forwarding was accepted")
	}
	sh = newShell(t, client)
	refuses := func(kinds ...string) {
		for _, kind := range kinds {
			if ok, err := sh.SendRequest(kind, true, ssh.Marshal(struct{ Name, Value string }{"PATH", "."})); ok || err != nil {
				t.Errorf("%s gave %v, %v", kind, ok, err)
			}
		}
	}
	refuses("env", "x11-req", "auth-agent-req@openssh.com", "pty-req", "unheard-of")
	must(t, sh.RequestPty("xterm", 24, 80, nil))
	must(t, sh.Shell())
	<-s.sessions
	refuses("exec", "subsystem", "shell", "signal")
	_, err = client.NewSession()
	wantText(t, err.Error(), "one session")
	s.cancel(errStopping)
	wantText(t, sh.failure(t), "no environment", "not forward X11", "not forward agents", "stopping")
}

func TestTheTtyCarriesInputOutputAndResizes(t *testing.T) {
	s := serve(t, Config{}, patient)
	sh := startShell(t, s.dial("ann", noKey))
	tty, resized := (<-s.sessions).Tty, make(chan struct{})
	tty.NotifyResize(func() { close(resized) })
	must(t, sh.WindowChange(50, 1<<30))
	<-resized
	if size, _ := tty.WindowSize(); size.Width != maxColumns || size.Height != 50 {
		t.Errorf("the size is %+v", size)
	}

	paste := bytes.Repeat([]byte("0123456789"), inputRate/8) // more than may come at once, or may wait
	go sh.keyboard.Write(paste)
	go io.CopyN(tty, tty, int64(len(paste)))
	if echoed, err := io.ReadAll(io.LimitReader(sh.screen, int64(len(paste)))); err != nil || !bytes.Equal(echoed, paste) {
		t.Errorf("%d of %d bytes came back: %v", len(echoed), len(paste), err)
	}
	go tty.Drain()
	if _, err := tty.Read(make([]byte, 1)); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("an interrupted read gave %v", err)
	}
}

func FuzzTerminalRequest(f *testing.F) {
	for _, n := range []uint32{0, 1, 80, 301, math.MaxInt32, math.MaxUint32} {
		f.Add(append([]byte("\x00\x00\x00\x02vt"), ssh.Marshal(windowSize{n, n, math.MaxUint32, n})...))
	}
	f.Fuzz(func(t *testing.T, payload []byte) {
		_, window, _ := parseTerminalRequest(payload)
		if s := window.limited(); s.Width < 1 || s.Width > maxColumns || s.Height < 1 || s.Height > maxRows ||
			min(s.PixelWidth, s.PixelHeight) < 0 || s.PixelWidth > 256*s.Width || s.PixelHeight > 256*s.Height {
			t.Errorf("%+v gave %+v", window, s)
		}
	})
}

func TestSessionsAreLimited(t *testing.T) {
	for want, config := range map[string]Config{"full: the limit is 1": {MaxSessions: 1}, "your address: the limit is 1": {MaxPerAddress: 1}} {
		s := serve(t, config, patient)
		first := startShell(t, s.dial("ann", noKey))
		<-s.sessions
		wantText(t, startShell(t, s.dial("bob", noKey)).failure(t), want)
		must(t, first.Close())
		for s.registry.count() > 0 {
			time.Sleep(time.Millisecond)
		}
		startShell(t, s.dial("bob", noKey))
		<-s.sessions
	}
}

func (r *registry) count() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.running)
}

func TestConnectionsThatHaveNotLoggedInAreLimited(t *testing.T) {
	r := registry{maxSessions: defaultMaxSessions}
	from := func(ip string) *connection { return &connection{from: network(&net.TCPAddr{IP: net.ParseIP(ip)})} }
	for range defaultMaxPerAddress + spareConnections {
		if !r.add(from("2001:db8::1")) {
			t.Fatal("refused within the limit")
		}
	}
	if r.add(from("2001:db8::2")) || !r.add(from("2001:db8:1::1")) {
		t.Error("the limit is not for one /64")
	}

	limits := patient
	limits.login = 10 * time.Millisecond
	silent, err := net.Dial("tcp", serve(t, Config{}, limits).Addr().String())
	must(t, err)
	defer silent.Close()
	_, err = io.ReadAll(silent) // which returns only if the server closes it
	must(t, err)
}

func TestAPanicEndsOneSessionAndShowsItNoStack(t *testing.T) {
	var log bytes.Buffer
	s := serve(t, Config{Log: slog.New(slog.NewTextHandler(&log, nil)), Handler: func(_ context.Context, session *Session) error {
		if session.User == "ann" {
			panic("in a screen")
		}
		_, err := io.CopyN(session.Tty, session.Tty, 1)
		return err
	}}, patient)
	bob := startShell(t, s.dial("bob", noKey))
	if told := startShell(t, s.dial("ann", noKey)).failure(t); !strings.Contains(told, "bug") || strings.Contains(told, ".go") {
		t.Errorf("ann was told %q", told)
	}
	_, err := io.WriteString(bob.keyboard, "x")
	must(t, errors.Join(err, bob.Wait(), bob.client.Close()))
	s.Close()
	wantText(t, log.String(), "in a screen", "sshd_test.go")
}

func TestAClientThatStopsReadingIsDisconnected(t *testing.T) {
	forStall, forClose := patient, patient
	forStall.stall, forClose.goodbye = 300*time.Millisecond, 10*time.Millisecond
	forClose.stall = time.Hour
	for _, limits := range []timeouts{forStall, forClose} {
		started, ended := make(chan struct{}), make(chan struct{})
		s := serve(t, Config{Handler: func(_ context.Context, session *Session) error {
			defer close(ended)
			close(started)
			_, err := session.Tty.Write(make([]byte, 4<<20)) // more than the client's window
			return err
		}}, limits)
		sh := newShell(t, s.dial("ann", noKey))
		must(t, sh.RequestPty("xterm", 24, 80, nil))
		_ = sh.Shell() // a slow test may be disconnected already
		if <-started; limits == forClose {
			s.Close()
		}
		<-ended
	}
}

// A lossyConn can stop sending, like a network that has gone.
type lossyConn struct {
	net.Conn
	lost atomic.Bool
}

func (c *lossyConn) Write(data []byte) (int, error) {
	if c.lost.Load() {
		return len(data), nil
	}
	return c.Conn.Write(data)
}

func TestComingBackEndsAnEarlierSessionOnlyIfThatIsSilent(t *testing.T) {
	key := ssh.PublicKeys(newKey(t))
	for _, silent := range []bool{false, true} {
		limits := patient
		if silent {
			limits.rejoin = 10 * time.Millisecond
		}
		s := serve(t, Config{}, limits)
		socket, err := net.Dial("tcp", s.Addr().String())
		must(t, err)
		defer socket.Close()
		first := &lossyConn{Conn: socket}
		conn, channels, requests, err := ssh.NewClientConn(first, "", s.clientConfig("ann", key))
		must(t, err)
		startShell(t, ssh.NewClient(conn, channels, requests))
		<-s.sessions
		first.lost.Store(silent)
		startShell(t, s.dial("ann", key))
		if <-s.sessions; len(s.ended) == 1 != silent {
			t.Errorf("silent is %v, and %d sessions have ended", silent, len(s.ended))
		}
	}
}
