// Package config keeps what belongs to one player on one machine: the settings
// file, the servers last joined, and the folders for their work.
//
//	home, err := config.Locate(os.Getenv)
//	err = home.Create() // the first run writes a commented file
//	settings, err := home.Read()
//	err = home.Update(func(s *config.Settings) { s.Volume = 40 })
//
// The settings file is the player's own text. An update rewrites the values
// that changed and leaves every other character where it was.
//
// The package reads no environment of its own, so one process can use many homes.
package config

import (
	"cmp"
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

// Locate finds the platform's folders for the user whose environment getenv reads.
// PX64_HOME, if it is set, names one folder for both settings and data.
func Locate(getenv func(string) string) (Home, error) { return locateOn(runtime.GOOS, getenv) }

func locateOn(goos string, getenv func(string) string) (h Home, err error) {
	// under returns a path below the folder that a variable names.
	under := func(variable string, names ...string) string {
		if getenv(variable) == "" {
			err = fmt.Errorf("finding a folder for px64's files: $%s is not defined; set PX64_HOME to one", variable)
		}
		return filepath.Join(getenv(variable), filepath.Join(names...))
	}
	// xdg follows the XDG specification, which says to ignore a relative path.
	xdg := func(variable, fallback string) string {
		if filepath.IsAbs(getenv(variable)) {
			return under(variable, "px64")
		}
		return under("HOME", fallback, "px64")
	}
	switch dir := getenv("PX64_HOME"); {
	case dir != "":
		h.Config = dir
	case goos == "windows":
		h.Config = under("AppData", "px64")
	case goos == "darwin":
		h.Config = under("HOME", "Library", "Application Support", "px64")
	default:
		h.Config, h.Data = xdg("XDG_CONFIG_HOME", ".config"), xdg("XDG_DATA_HOME", ".local/share")
	}
	if err != nil {
		return Home{}, err
	}
	h.Data = cmp.Or(h.Data, h.Config)
	user := getenv("HOME")
	if goos == "windows" {
		user = getenv("USERPROFILE")
	}
	if user != "" {
		h.Original = filepath.Join(user, ".64pixels")
	}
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

// NewRecording returns a free path for a recording started now, in a folder that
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
