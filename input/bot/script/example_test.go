package script_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/px64/px64/input/bot"
	"github.com/px64/px64/input/bot/script"
	"github.com/px64/px64/net/server"
	"github.com/px64/px64/world"
)

func ExampleHost() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	dir, err := os.MkdirTemp("", "world")
	check(err)
	defer os.RemoveAll(dir)
	s, err := server.Open(server.Config{Dir: dir})
	check(err)
	defer s.Close()
	visitor, err := bot.Join(context.Background(), s.Pipe, bot.Config{Name: "ann"})
	check(err)
	defer visitor.Close()

	check(os.Mkdir(filepath.Join(dir, "scripts"), 0o777))
	check(os.WriteFile(filepath.Join(dir, "scripts", "greeter.star"), []byte(`
def on_join(event):
    talk(say = "Welcome, " + event.name)
`), 0o666))
	defer script.Host(s, nil).Close()

	for event := range visitor.Events(context.Background()) {
		if chat, ok := event.(world.Chat); ok {
			fmt.Printf("<%s> %s\n", chat.Name, chat.Text)
			break
		}
	}
	// Output: <greeter> Welcome, ann
}
