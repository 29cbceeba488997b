package keys

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
)

var someFingerprint = fingerprintPrefix + strings.Repeat("A", 43)

func TestAllWhoMakeAKeyAtOnceGetTheSame(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "player.key")
	got := make([]string, 8)
	var all sync.WaitGroup
	for i := range got {
		all.Go(func() {
			if key, err := Load(path); err != nil {
				t.Error(err)
			} else {
				got[i] = Fingerprint(key.Leaf)
			}
		})
	}
	all.Wait()
	if got = slices.Compact(got); len(got) != 1 || !IsFingerprint(got[0]) {
		t.Errorf("got %q", got)
	}
	if info, err := os.Stat(path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the file is %v, %v", info, err)
	}
}

func TestADamagedKeyIsNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "player.key")
	os.WriteFile(path, []byte("half a key"), 0o600)
	_, err := Load(path)
	if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), path) || string(after) != "half a key" {
		t.Errorf("got %v, and the file holds %q", err, after)
	}
}

func TestKnownHostsLoseNoLine(t *testing.T) {
	known := KnownHosts(filepath.Join(t.TempDir(), "known_hosts"))
	os.WriteFile(string(known), []byte("\uFEFF# mine\r\n\r\nold:1\t"+someFingerprint), 0o666)
	var all sync.WaitGroup
	for port := range 8 {
		all.Go(func() { known.Set(fmt.Sprint("new:", port), someFingerprint) })
	}
	all.Wait()
	data, _ := os.ReadFile(string(known))
	if got, err := known.Lookup("old:1"); got != someFingerprint || strings.Count(string(data), "new:") != 8 || !strings.HasPrefix(string(data), "# mine\n") {
		t.Errorf("got %q, %v from:\n%s", got, err, data)
	}

	os.WriteFile(string(known), []byte("\nold:1 "+someFingerprint[:20]), 0o666)
	if _, err := known.Lookup("old:1"); err == nil || !strings.Contains(err.Error(), "line 2") {
		t.Errorf("a damaged line gave %v", err)
	}
}

func FuzzParseHosts(f *testing.F) {
	f.Add("# note\n\nexample.org:20064 " + someFingerprint + "\n")
	f.Fuzz(func(t *testing.T, data string) {
		lines, _ := parseHosts(data)
		for _, line := range lines {
			if again, err := parseHosts(line.text + "\n"); err != nil || again[0] != line {
				t.Fatalf("%+v reads back as %+v, %v", line, again, err)
			}
		}
	})
}

func FuzzKeyFile(f *testing.F) {
	encoded, err := x509.MarshalPKCS8PrivateKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(encoded)
	f.Fuzz(func(t *testing.T, encoded []byte) {
		for _, data := range [][]byte{encoded, pem.EncodeToMemory(&pem.Block{Type: pemType, Bytes: encoded})} {
			if key, err := parse(data); (key == nil) == (err == nil) || key != nil && key.Public() == nil {
				t.Errorf("got %v and the error %v", key, err)
			}
		}
	})
}
