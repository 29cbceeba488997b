package script

import (
	"log/slog"
	"sync"

	"github.com/px64/px64/internal/text"
)

// A reporter tells people what one script does.
type reporter struct {
	name string
	log  *slog.Logger      // or nil
	tell func(line string) // tells the world's operators; nil outside a world

	failed sync.Map // the positions at which an operation has failed
}

func (r *reporter) info(message string, args ...any) {
	if r.log != nil {
		r.log.Info(message, append([]any{"script", r.name}, args...)...)
	}
}

// print passes on a script's own line: to the log, or to the operators if there is none.
func (r *reporter) print(line string) {
	if r.info("print", "text", line); r.log == nil && r.tell != nil {
		r.tell("Script " + r.name + ": " + line)
	}
}

// failure logs an operation's error, once for each place in the file. The script may well expect it.
func (r *reporter) failure(position, message string) {
	if _, before := r.failed.LoadOrStore(position, true); !before {
		r.info("an operation failed", "at", position, "error", message)
	}
}

// problem reports something that a person has to mend.
func (r *reporter) problem(what string, err error) {
	if r.log != nil {
		r.log.Error("the script "+what, "script", r.name, "error", describe(err))
	}
	if r.tell != nil {
		r.tell("The script " + r.name + " " + what + ": " + describe(err))
	}
}

// describe returns an error as one line of a bounded length, since a script can choose its text.
func describe(err error) string { return text.Cut(text.Clean(err.Error()), maxPrinted) }
