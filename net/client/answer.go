package client

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/replica"
	"github.com/px64/px64/world"
)

// An Answer is what a server replied to one of its commands.
type Answer struct {
	// Text is the reply, with a newline between its lines. Many commands have none.
	Text string
	// Failed says that the server did not carry out the command.
	Failed bool
	// Guessed says that the link does not mark answers, as the classic link and px64's
	// first release do not. Text is then all that the server said meanwhile, and Failed
	// says that it holds a known error message.
	Guessed bool
}

// Command sends a server command, such as "/warp home", and returns the answer once
// the command has taken effect. The "/" may be left out. The answer's lines are among
// the events too. The error is for a command that could not be sent, or got no answer.
func (s *Session) Command(ctx context.Context, line string) (Answer, error) {
	if line = "/" + strings.TrimPrefix(strings.TrimSpace(text.Clean(line)), "/"); line == "/" {
		return Answer{}, errors.New("the command is empty")
	}
	select {
	case s.commandLock <- struct{}{}:
		defer func() { <-s.commandLock }()
	case <-ctx.Done():
		return Answer{}, context.Cause(ctx)
	}
	var marked *replica.Answer
	s.locked(func() {
		if link, ok := s.link.(*replica.Client); ok {
			marked = link.AwaitAnswer(line)
		}
	})
	if marked == nil {
		return s.guessAnswer(ctx, line)
	}
	var answer Answer
	err := s.sayAndSync(ctx, line)
	if err == nil {
		s.locked(func() { answer = Answer{Text: strings.Join(marked.Lines, "\n"), Failed: marked.Failed} })
	}
	return answer, err
}

func (s *Session) sayAndSync(ctx context.Context, line string) error {
	if err := s.Apply(ctx, world.Say{Text: line}); err != nil {
		return err
	}
	return s.Sync(ctx)
}

// guessAnswer takes for the answer whatever the server says between two syncs.
func (s *Session) guessAnswer(ctx context.Context, line string) (Answer, error) {
	if err := s.Sync(ctx); err != nil {
		return Answer{}, err
	}
	_, cursor := s.Events(Cursor{})
	if err := s.sayAndSync(ctx, line); err != nil {
		return Answer{}, err
	}
	events, _ := s.Events(cursor)
	var self world.Object
	s.Read(func(v world.View) { self, _ = v.Object(world.Self) })
	return answerIn(events, line, self.Name), nil
}

func answerIn(events []world.Event, command, self string) Answer {
	answer := Answer{Guessed: true}
	var lines []string
	for _, e := range events {
		chat, _ := e.(world.Chat)
		switch speech := chat.Speech(); {
		case chat.From == world.Self && strings.HasPrefix(chat.Text, "/"):
			lines = append(lines, "The server has no such command for you, and took it for chat.")
			answer.Failed = true
		case speech.Kind == world.ServerChat, chat.From == world.System && speech.Sender == self:
			lines = append(lines, chat.Text)
			// A line that ends as the command does repeats its words, as for /msg and /say.
			repeats := strings.HasSuffix(chat.Text, command[strings.LastIndexByte(command, ' ')+1:])
			answer.Failed = answer.Failed || strings.HasPrefix(chat.Text, "Usage: ") || !repeats && isErrorMessage(chat.Text)
		}
	}
	answer.Text = strings.Join(lines, "\n")
	return answer
}

// How the error messages of px64 and of the original server start, and what they contain.
var (
	errorStarts = [...]string{
		"There is no ", "Only ", "Nobody ", "None of ", "No ", "Too many ", "Wrong ", "That is beyond ", "That player ",
		"This server has no ", "Trying again", "Failed ", "Incorrect ", "Invalid ", "Identify disabled",
	}
	errorPhrases = [...]string{" cannot ", " must be ", " not found", " doesn't exist"}
)

func isErrorMessage(line string) bool {
	return slices.ContainsFunc(errorStarts[:], func(start string) bool { return strings.HasPrefix(line, start) }) ||
		slices.ContainsFunc(errorPhrases[:], func(phrase string) bool { return strings.Contains(line, phrase) })
}
