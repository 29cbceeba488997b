package cli

import (
	"os"
	"testing"
)

// TestMain keeps the keys that commands make out of the user's own home.
func TestMain(m *testing.M) {
	home, err := os.MkdirTemp("", "px64-home")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(home)
	os.Setenv("PX64_HOME", home)
	m.Run()
}
