package term

import (
	"fmt"
	"time"

	"github.com/gdamore/tcell/v2"
)

// read passes on the tty's bytes until reading fails or the output has ended.
func (t *Terminal) read(input chan<- []byte) {
	defer close(input)
	for {
		data := make([]byte, 256)
		n, err := t.tty.Read(data)
		select {
		case input <- data[:n]:
		case <-t.out.done:
			return
		}
		if err != nil {
			t.deliver(tcell.NewEventError(fmt.Errorf("the terminal was closed: %w", err)), t.quit)
			return
		}
	}
}

// decode turns the tty's bytes and its changes of size into events, until input is closed.
func (t *Terminal) decode(input <-chan []byte, resized <-chan struct{}) {
	d := newDecoder()
	for {
		var events []tcell.Event
		var timeout <-chan time.Time
		if due := d.due(); !due.IsZero() {
			// Delivering may have blocked for long, so bytes that are waiting get a moment to come first.
			timeout = time.After(max(time.Until(due), 5*time.Millisecond))
		}
		select {
		case data, open := <-input:
			if !open {
				return
			}
			events = d.feed(data, time.Now())
		case <-timeout:
			events = d.expire(time.Now())
		case <-resized:
			events = append(events, t.handleResize())
		}
		for _, event := range events {
			switch event := event.(type) {
			case *statusReport:
				t.out.statusReplied()
			case *reply:
				t.handleReply(event)
			case *tcell.EventFocus:
				// xterm remembers sixteen sixel images, and loses others while its window is covered.
				if d, _ := t.display(); event.Focused && d.graphics == Sixel {
					t.Repaint()
				}
				t.deliver(event, t.quit)
			case *tcell.EventMouse:
				t.deliver(t.mouse.inChars(event), t.quit)
			default:
				t.deliver(event, t.quit)
			}
		}
	}
}
