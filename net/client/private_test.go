package client_test

import (
	"bytes"
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/px64/px64/internal/livetest"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// eventually waits for something that no channel announces.
func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for ctx := livetest.Patient(t); !done(); time.Sleep(10 * time.Millisecond) {
		if ctx.Err() != nil {
			t.Fatalf("%s never happened", what)
		}
	}
}

// awaitUDP waits until the relay's client has moved to UDP, and closed its TCP connection.
func awaitUDP(t *testing.T, relay *livetest.Relay) {
	t.Helper()
	eventually(t, "the move to UDP", func() bool { return relay.Streams() == 0 })
}

func dropLarge(datagram []byte) [][]byte {
	if len(datagram) > 600 {
		return nil
	}
	return livetest.Pass(datagram)
}

// hear waits for a spectator to be sent a line of chat.
func hear(t *testing.T, s *client.Spectator, line string) {
	t.Helper()
	eventually(t, "hearing "+line, func() bool {
		must(t, s.Err())
		events, _ := s.Events(client.Cursor{})
		for _, e := range events {
			if chat, ok := e.(world.Chat); ok && strings.Contains(chat.Text, line) {
				return true
			}
		}
		return false
	})
}

func TestNothingReadableCrossesAPrivateLink(t *testing.T) {
	t.Parallel()
	for name, path := range map[string]struct {
		scheme string
		filter livetest.Filter
	}{"UDP": {"", livetest.Pass}, "TCP": {"", dropAll}, "a plain link, to compare": {"delta://", livetest.Pass}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, addr := livetest.Serve(t, server.Config{Password: "watermelon", OperatorPassword: "pomegranate"})
			playing, watching := livetest.NewRelay(t, addr), livetest.NewRelay(t, addr)
			playing.SetFilters(path.filter, path.filter)
			watching.SetFilters(path.filter, path.filter)
			ann := livetest.Dial(t, path.scheme+playing.Addr, client.Config{Name: "annabelle", Password: "watermelon"})
			eve, err := client.Watch(livetest.Patient(t), path.scheme+watching.Addr, client.Config{Name: "evangeline", Password: "watermelon"})
			must(t, err)
			defer eve.Close()
			if name == "UDP" {
				awaitUDP(t, playing)
				awaitUDP(t, watching)
			}
			must(t, ann.Do(world.Say{Text: "/id pomegranate"}))
			must(t, ann.Do(world.Say{Text: "meet me at noon"}))
			hear(t, eve, "meet me at noon")

			private, recorded := path.scheme == "", append(playing.Recorded(), watching.Recorded()...)
			if ann.Status().Private != private || eve.Private() != private {
				t.Errorf("the status is %+v, and the spectator's %v", ann.Status(), eve.Private())
			}
			for _, secret := range []string{"annabelle", "evangeline", "pomegranate", "meet me at noon"} {
				if bytes.Contains(recorded, []byte(secret)) == private {
					t.Errorf("%q in the bytes: %v", secret, private)
				}
			}
		})
	}
}

func TestPlayGoesOnWhenThePathChanges(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for real timeouts")
	}
	t.Parallel()
	filter := func(up, down livetest.Filter) func(*livetest.Relay) {
		return func(r *livetest.Relay) { r.SetFilters(up, down) }
	}
	var cases sync.WaitGroup // they mostly wait, so more run at once than t.Parallel allows
	defer cases.Wait()
	for name, c := range map[string]struct {
		fromStart livetest.Filter
		change    func(*livetest.Relay)
		note      string
	}{
		"rebinding":             {nil, (*livetest.Relay).Rebind, ""},
		"rebinding on TCP":      {dropAll, (*livetest.Relay).Rebind, "UDP is blocked"},
		"large from the start":  {dropLarge, func(*livetest.Relay) {}, "UDP drops large packets"},
		"all UDP, later":        {nil, filter(dropAll, dropAll), "UDP has failed"},
		"UDP up, later":         {nil, filter(dropAll, livetest.Pass), "UDP has failed"},
		"large, later and down": {nil, filter(livetest.Pass, dropLarge), "UDP has failed"},
	} {
		run := func(t *testing.T) {
			_, addr := livetest.Serve(t, server.Config{})
			relay := livetest.NewRelay(t, addr)
			if c.fromStart != nil {
				relay.SetFilters(c.fromStart, c.fromStart)
			}
			ann := livetest.Dial(t, relay.Addr, client.Config{Name: "ann"})
			if c.fromStart == nil {
				awaitUDP(t, relay)
			}
			must(t, ann.Do(world.Move{Dir: world.East}))
			must(t, ann.Sync(livetest.Patient(t)))

			c.change(relay)
			start := time.Now()
			for range 8 { // their echo makes large datagrams
				must(t, ann.Do(world.Say{Text: strings.Repeat("a", 250)}))
			}
			must(t, ann.Do(world.Move{Dir: world.East}))
			must(t, ann.Sync(livetest.Patient(t)))
			t.Log("play went on after", time.Since(start).Round(time.Millisecond))
			eventually(t, "the note "+c.note, func() bool { return ann.Status().Note == c.note })
			ann.Read(func(v world.View) {
				if self, _ := v.Object(world.Self); self.At != world.Pt(2, 0) || self.Name != "ann" {
					t.Errorf("the player is %+v", self)
				}
			})
		}
		cases.Go(func() { t.Run(name, run) })
	}
}

func TestUDPAnswersNoMoreThanItGotBeforeTheAddressIsProved(t *testing.T) {
	t.Parallel()
	_, addr := livetest.Serve(t, server.Config{})
	relay := livetest.NewRelay(t, addr)
	var sent, answered atomic.Int64
	relay.SetFilters(func(datagram []byte) [][]byte {
		if !sent.CompareAndSwap(0, int64(len(datagram))) {
			return nil
		}
		return livetest.Pass(datagram)
	}, func(datagram []byte) [][]byte {
		answered.Add(int64(len(datagram)))
		return nil
	})
	s := livetest.Dial(t, relay.Addr, client.Config{})
	eventually(t, "giving up UDP", func() bool { return s.Status().Note != "" && answered.Load() > 0 })
	if answered.Load() > sent.Load() {
		t.Errorf("%d bytes were answered with %d", sent.Load(), answered.Load())
	}
}

func serveWithKey(t *testing.T, keyFile string) (addr, fingerprint string) {
	s, addr := livetest.Serve(t, server.Config{HostKeyFile: keyFile})
	fingerprint, err := s.Fingerprint()
	must(t, err)
	return addr, fingerprint
}

func wantUntrusted(t *testing.T, addr string, config client.Config, part string) {
	t.Helper()
	_, errPlay := client.Dial(livetest.Patient(t), addr, config)
	_, errWatch := client.Watch(livetest.Patient(t), addr, config)
	for _, err := range []error{errPlay, errWatch} {
		if !errors.Is(err, client.ErrUntrusted) || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want a refusal with %q", err, part)
		}
	}
}

func TestAHostIsKnownByItsKey(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	config := client.Config{Name: "annabelle", KnownHostsFile: filepath.Join(dir, "known_hosts")}
	first, firstKey := serveWithKey(t, filepath.Join(dir, "a.key"))
	newWorld, _ := serveWithKey(t, filepath.Join(dir, "a.key"))
	other, otherKey := serveWithKey(t, filepath.Join(dir, "b.key"))
	temporary, _ := serveWithKey(t, "")

	relay := livetest.NewRelay(t, temporary)
	visit := func(to, suffix string) {
		t.Helper()
		relay.Redirect(to)
		livetest.Dial(t, relay.Addr+suffix, config).Close()
	}
	visit(temporary, "")
	visit(first, "")
	visit(newWorld, "")
	for _, impostor := range []string{temporary, other} {
		relay.Redirect(impostor)
		wantUntrusted(t, relay.Addr, config, "px64 forget "+relay.Addr)
	}
	wantUntrusted(t, relay.Addr+"#"+firstKey, config, "not the one in the address")
	if found, err := client.Forget(config.KnownHostsFile, relay.Addr); !found || err != nil {
		t.Fatalf("Forget gave %v, %v", found, err)
	}
	visit(other, "")
	visit(first, "#"+firstKey)
	visit(first, "")

	relay.SetPlain()
	wantUntrusted(t, relay.Addr+"#"+otherKey, config, "only a plain link")
	if bytes.Contains(relay.Recorded(), []byte(config.Name)) {
		t.Error("the name was sent to a server that was refused")
	}
	visit(first, "") // a loopback host may become plain

	busy, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer busy.Close()
	go func() {
		if conn, err := busy.Accept(); err == nil {
			conn.Close()
		}
	}()
	relay.Redirect(busy.Addr().String())
	if _, err := client.Dial(livetest.Patient(t), relay.Addr+"#"+firstKey, config); err == nil || errors.Is(err, client.ErrUntrusted) {
		t.Errorf("a server that says nothing gave %v", err)
	}
}

func TestAHomeThatCannotBeWrittenStopsNobody(t *testing.T) {
	t.Parallel()
	notAFolder := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(notAFolder, nil, 0o666))
	addr, _ := serveWithKey(t, filepath.Join(notAFolder, "host.key"))
	config := client.Config{KeyFile: filepath.Join(notAFolder, "player.key"), KnownHostsFile: filepath.Join(notAFolder, "known_hosts")}
	if status := livetest.Dial(t, addr, config).Status(); !status.Private || !strings.Contains(status.Warning, "player.key") {
		t.Errorf("the status is %+v", status)
	}
}

func TestSecureOnlyRefusesEveryPlainLink(t *testing.T) {
	t.Parallel()
	_, addr := livetest.Serve(t, server.Config{SecureOnly: true, Rules: new(world.Classic), Password: "melon"})
	_, err := client.Watch(livetest.Patient(t), "delta://"+addr, client.Config{Password: "melon"})
	refusals := []error{err}
	for _, scheme := range []string{"classic://", "overhaul://", "delta://"} {
		_, err := client.Dial(livetest.Patient(t), scheme+addr, client.Config{}) // it is not even asked for the password
		refusals = append(refusals, err)
	}
	for _, err := range refusals {
		if err == nil || !strings.Contains(err.Error(), "only private links") {
			t.Errorf("got %v", err)
		}
	}
	livetest.Dial(t, addr, client.Config{Password: "melon"})
}

func TestAStoppingServersReasonCrossesAPrivateLink(t *testing.T) {
	t.Parallel()
	host, addr := livetest.Serve(t, server.Config{})
	relay, noUDP := livetest.NewRelay(t, addr), livetest.NewRelay(t, addr)
	noUDP.SetFilters(dropAll, dropAll)
	sessions := []*client.Session{livetest.Dial(t, relay.Addr, client.Config{}), livetest.Dial(t, noUDP.Addr, client.Config{})}
	awaitUDP(t, relay)
	must(t, host.Close())
	for _, s := range sessions {
		<-s.Done()
		if _, kicked := errors.AsType[*client.KickError](s.Err()); !kicked {
			t.Errorf("the session ended with %v", s.Err())
		}
	}
}
