package cli

import (
	"errors"

	"github.com/px64/px64/input/bot"
)

// whileRecording runs play, and records the bot meanwhile unless path is empty.
func whileRecording(b *bot.Bot, path string, play func() error) error {
	if path == "" {
		return play()
	}
	stop, err := b.Record(path)
	if err != nil {
		return err
	}
	return errors.Join(play(), stop())
}
