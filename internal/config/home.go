// Package config keeps what belongs to one player on one machine: the settings
// file, the servers last joined, and the folders for their work.
//
//	home, err := config.Locate()
//	err = home.Create(bindings)  // the first run writes a commented file
//	settings, err := home.Read()
//	err = home.Update(func(s *config.Settings) { s.Volume = 40 })
//
// The settings file is the player's own text. An update rewrites the values
// that changed and leaves every other character where it was.
package config

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/px64/px64/internal/text"
)

// Home is where a player's files live. No folder need exist yet.
type Home struct {
	Config   string // holds the settings file
	Data     string // holds worlds, blueprints, pictures and recordings
	Original string // the original game's folder
}

// Locate finds the platform's folders for the current user. PX64_HOME, if it is
// set, names one folder for both settings and data.
func Locate() (Home, error) {
	var h Home
	user, noUser := os.UserHomeDir()
	if noUser == nil {
		h.Original = filepath.Join(user, ".64pixels")
	}
	if dir := os.Getenv("PX64_HOME"); dir != "" {
		h.Config, h.Data = dir, dir
		return h, nil
	}
	config, err := os.UserConfigDir()
	data := config
	if runtime.GOOS != "windows" && runtime.GOOS != "darwin" {
		if data = os.Getenv("XDG_DATA_HOME"); !filepath.IsAbs(data) && err == nil {
			data, err = filepath.Join(user, ".local", "share"), noUser
		}
	}
	if err != nil {
		return Home{}, fmt.Errorf("finding a folder for px64's files: %w; set PX64_HOME to one", err)
	}
	h.Config, h.Data = filepath.Join(config, "px64"), filepath.Join(data, "px64")
	return h, nil
}

// SettingsFile returns the path of the settings file.
func (h Home) SettingsFile() string { return filepath.Join(h.Config, "settings.toml") }

// World returns the folder of the player's own world.
func (h Home) World() string { return filepath.Join(h.Data, "world") }

// Blueprints returns the folder of the player's blueprints.
func (h Home) Blueprints() string { return filepath.Join(h.Data, "blueprints") }

// NewPicture returns a free path for a picture taken now, in a folder that exists.
func (h Home) NewPicture(now time.Time) (string, error) {
	return freePath(filepath.Join(h.Data, "pictures"), now, ".png")
}

// NewRecording returns a free path for a recording begun now, in a folder that
// exists. The extension includes its dot.
func (h Home) NewRecording(now time.Time, extension string) (string, error) {
	return freePath(filepath.Join(h.Data, "recordings"), now, extension)
}

func freePath(dir string, now time.Time, extension string) (string, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	stem := filepath.Join(dir, now.Format("2006-01-02_150405"))
	path := stem + extension
	for n := 2; exists(path); n++ {
		path = fmt.Sprintf("%s_%d%s", stem, n, extension)
	}
	return path, nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// maxText is far more than any of the files that this package reads needs.
const maxText = 1 << 20

// readText returns a small text file as UTF-8.
func readText(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(text.Decode(f), maxText+1))
	if len(data) > maxText {
		return "", fmt.Errorf("%s is over %d bytes long; move it away to start afresh", path, maxText)
	}
	return string(data), err
}
