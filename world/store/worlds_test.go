package store_test

import (
	"bytes"
	"io/fs"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

const originalServer = "testdata/original-server"

// originalFolder returns a copy of the original server's folder, with some files replaced.
func originalFolder(t *testing.T, replaced map[string]string) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(originalServer)); err != nil {
		t.Fatal(err)
	}
	for name, content := range replaced {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func findWorlds(t *testing.T, dir string) (*store.Worlds, *bytes.Buffer) {
	t.Helper()
	log := new(bytes.Buffer)
	w, err := store.FindWorlds(dir, slog.New(slog.NewTextHandler(log, nil)))
	if err != nil {
		t.Fatal(err)
	}
	return w, log
}

func settingsOf(t *testing.T, w *store.Worlds, name string) store.Settings {
	t.Helper()
	s, err := w.Settings(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAnOriginalFolderIsTakenOverAndLeftAsItWas(t *testing.T) {
	dir := originalFolder(t, nil)
	if err := os.Rename(filepath.Join(dir, "cave"), filepath.Join(dir, "Cave")); err != nil {
		t.Fatal(err)
	}
	w, log := findWorlds(t, dir)
	if want := (store.OriginalServer{Name: "Test Town", Port: 22200, Password: "sesame", OperatorPassword: "oppw"}); w.Original != want {
		t.Errorf("the server is %+v", w.Original)
	}
	if names := strings.Join(w.Names(), " "); names != "$vault arena cave" || filepath.Base(w.Dir("cave")) != "Cave" {
		t.Errorf("the worlds are %s, and the cave is in %s", names, w.Dir("cave"))
	}
	s := settingsOf(t, w, store.MainWorld)
	if s.Rules != world.Classic || s.Spawn != world.Pt(10, 3) || s.StepsPerSecond != 20 || !s.TeleportLocked || s.Warps["market"] != world.Pt(11, 5) ||
		!slices.Equal(s.Bans, []store.Identity{{Address: netip.MustParseAddr("127.0.0.3")}}) ||
		!slices.Equal(s.Operators, []store.Identity{{Address: netip.MustParseAddr("127.0.0.2")}}) {
		t.Errorf("the main world has %+v", s)
	}
	if s := settingsOf(t, w, "arena"); s.Spawn != world.Pt(2, 0) || len(s.Warps) != 1 || settingsOf(t, w, "cave").Rules != world.Classic {
		t.Errorf("the arena has %+v, or the cave, which has no chunk, has lost its rules", s)
	}
	for _, part := range []string{"protection from 14, 7 to 19, 9", "gate.6cf", "private-mode"} {
		if !strings.Contains(log.String(), part) {
			t.Errorf("the log lacks %q:\n%s", part, log)
		}
	}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, _ error) error {
		now, _ := os.ReadFile(filepath.Join(dir, name))
		before, missing := os.ReadFile(filepath.Join(originalServer, strings.ToLower(name)))
		if missing == nil && !bytes.Equal(now, before) || missing != nil && bytes.Contains(append(now, log.Bytes()...), []byte("sesame")) {
			t.Errorf("%s has changed, or it or the log has the password", name)
		}
		return nil
	})
}

func TestNothingIsTakenOverTwice(t *testing.T) {
	dir := originalFolder(t, nil)
	w, _ := findWorlds(t, dir)
	s, err := w.Open(store.MainWorld, store.Options{Spawn: new(world.Pt(0, 0))})
	if err != nil {
		t.Fatal(err)
	}
	settings := s.Settings()
	settings.Bans, settings.Warps = nil, nil
	s.SetSettings(settings)
	for _, err := range []error{s.Close(), w.Delete("arena"), os.WriteFile(filepath.Join(dir, "bans.txt"), []byte("127.0.0.3\r\n0:0:0:0:0:0:0:1"), 0o666)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	w, _ = findWorlds(t, dir)
	got := settingsOf(t, w, store.MainWorld)
	if got.Spawn != world.Pt(0, 0) || len(got.Warps) > 0 || !slices.Equal(got.Bans, []store.Identity{{Address: netip.IPv6Loopback()}}) {
		t.Errorf("got %+v, want the flag's spawn, no warps, and only the new ban", got)
	}
	if slices.Contains(w.Names(), "arena") {
		t.Error("the deleted world is back")
	}
	if back, err := w.Add("arena", store.Settings{}); !back || err != nil || settingsOf(t, w, "arena").Spawn != world.Pt(2, 0) {
		t.Errorf("adding it again gave %v, %v, or lost its spawn", back, err)
	}
}

func TestConfigInAnyLocaleAndEncoding(t *testing.T) {
	for config, want := range map[string]world.Point{
		"PASSWORD=s\xe9same\r\nSpawn-X=1,000\r\nspawn-y=-2.500":                    {X: 1000, Y: -2500},
		"\ufeffpassword=sésame\rspawn-x=1\u00a0234\u00a0567\rspawn-y=7,5\r":        {X: 1234567, Y: 7},
		"password=sésame\npassword=a=b\npassword=\nspawn-x=ten\nspawn-y=1'000\n\n": {Y: 1000},
		"password=sésame\nspawn-x=99999999999\nmap-ticks=101":                      {},
	} {
		w, _ := findWorlds(t, originalFolder(t, map[string]string{"config.txt": config}))
		if s := settingsOf(t, w, store.MainWorld); s.Spawn != want || w.Original.Password != "sésame" || s.StepsPerSecond != 0 {
			t.Errorf("%q gave the spawn %v, the password %q and the speed %d", config, s.Spawn, w.Original.Password, s.StepsPerSecond)
		}
	}
}

func TestDamagedOriginalFilesAreRefusedByName(t *testing.T) {
	for name, content := range map[string]string{
		"config.txt": "", "bans.txt": "\x00\x00\x00\x00\x00", "ops.txt": "\x1f\x8b\x08", "worlds.txt": "a\x01",
		"warps.dat": "\x7f\xff\xff\xff", "map/protections.dat": "\x01\x00\x00\x00\x01\x00", "arena/protections.dat": "",
	} {
		dir := originalFolder(t, map[string]string{name: content})
		if _, err := store.FindWorlds(dir, nil); err == nil || !strings.Contains(err.Error(), filepath.Join(dir, name)) {
			t.Errorf("a damaged %s gave %v", name, err)
		}
	}
}

func TestWorldsStayInsideTheFolder(t *testing.T) {
	w, log := findWorlds(t, originalFolder(t, map[string]string{"worlds.txt": "../out\nmap\n/etc\n"}))
	if len(w.Names()) > 0 || !strings.Contains(log.String(), "../out") {
		t.Errorf("the worlds are %q, and the log is %s", w.Names(), log)
	}
	dir := t.TempDir()
	w, _ = findWorlds(t, dir)
	for _, name := range []string{"", "..", "a/b", `a\b`, "c:", "con", "lpt1", "a.", "a b", "map", "$", "é", strings.Repeat("a", 33)} {
		if _, err := w.Add(name, store.Settings{}); err == nil {
			t.Errorf("a world was called %q", name)
		}
	}
	names := []string{"$x", "0", "scripts", "worlds"}
	for _, name := range names {
		if _, err := w.Add(name, store.Settings{}); err != nil {
			t.Error(err)
		}
	}
	entries, _ := os.ReadDir(dir)
	if w, _ = findWorlds(t, dir); len(entries) != 1 || !slices.Equal(w.Names(), names) {
		t.Errorf("the folder has %v, and the worlds %q", entries, w.Names())
	}
}
