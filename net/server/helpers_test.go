package server_test

import (
	"os"
	"testing"

	"go.uber.org/goleak"

	"github.com/px64/px64/internal/cli"
	"github.com/px64/px64/internal/livetest"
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

func listen(t *testing.T, s *server.Server) string {
	t.Helper()
	addr, err := s.Listen("127.0.0.1:0")
	must(t, err)
	return addr.String()
}

// awaitEnd waits for a session to end, and returns why it did.
func awaitEnd(t *testing.T, s *client.Session) error {
	return s.Wait(livetest.Patient(t), func(world.View) bool { return false })
}

func wall(at world.Point) world.Place {
	return world.Place{At: at, Block: world.Wall, Look: world.Wall.DefaultLook()}
}
