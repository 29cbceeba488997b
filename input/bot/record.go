package bot

import (
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/world"
)

// Record records what the bot sees into a new file, which "px64 replay" plays. A
// recording goes on across reconnections. Stop it before closing the bot, and
// before starting another; stop reports any failure to write.
func (b *Bot) Record(path string) (stop func() error, err error) {
	r, err := recording.Start(sessions{b}, path)
	if err != nil {
		return nil, err
	}
	return r.Stop, nil
}

// sessions is a bot's sessions, one after another, as the source of a recording.
type sessions struct{ bot *Bot }

func (s sessions) Follow(f func(world.View, []world.Event)) (stop func()) {
	v := s.bot.visit.Load()
	unfollow := v.Follow(f)
	quit, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		for {
			select {
			case <-v.replaced:
				unfollow()
				v = s.bot.visit.Load()
				unfollow = v.Follow(f)
			case <-quit:
				unfollow()
				return
			}
		}
	}()
	return func() { close(quit); <-done }
}
