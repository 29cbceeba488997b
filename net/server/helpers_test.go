package server_test

import (
	"context"
	"os"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/px64/px64/internal/cli"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

// asProgram, in the environment, makes the test binary act as px64.
const asProgram = "PX64_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		os.Exit(cli.Main(os.Args[1:]))
	}
	goleak.VerifyTestMain(m)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// patient returns a context that ends only if a test is stuck.
func patient(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

func open(t *testing.T, config server.Config) *server.Server {
	t.Helper()
	if config.Dir == "" {
		config.Dir = t.TempDir()
	}
	s, err := server.Open(config)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

func listen(t *testing.T, s *server.Server) string {
	t.Helper()
	addr, err := s.Listen("127.0.0.1:0")
	must(t, err)
	return addr.String()
}

func dial(t *testing.T, addr, name string) *client.Session {
	t.Helper()
	s, err := client.Dial(patient(t), addr, client.Config{Name: name})
	must(t, err)
	t.Cleanup(s.Close)
	return s
}

// ending waits for a session to end, and returns why it did.
func ending(t *testing.T, s *client.Session) error {
	return s.Wait(patient(t), func(world.View) bool { return false })
}

func wall(at world.Point) world.Place {
	return world.Place{At: at, Block: world.Wall, Look: world.Wall.DefaultLook()}
}
