package script

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"

	"github.com/px64/px64/input/bot"
)

const (
	maxEvents = 4096    // that wait for a script; later ones are counted as missed
	maxReply  = 2 << 20 // bytes of JSON
)

// A client sends operations to a bot's bridge, and receives its replies and events.
type client struct {
	toBot  io.WriteCloser
	events chan message
	done   chan struct{} // closed when the bridge has ended, and all its output is read
	err    error         // why it has; read it after done
	// failed is called for the error of an operation that nobody waits for.
	failed func(position, message string)

	mu      sync.Mutex
	count   int
	awaited string // the number of the operation whose reply goes to replies
	replies chan message
}

// A message is a reply or an event.
type message struct {
	Refno   string
	Op      string
	Message string // of an error
	line    string
}

// newClient starts a bridge, which ends with ctx.
func newClient(ctx context.Context, b *bot.Bot, failed func(position, message string)) *client {
	fromClient, toBot := io.Pipe()
	fromBot, toClient := io.Pipe()
	c := &client{toBot: toBot, events: make(chan message, maxEvents), done: make(chan struct{}), failed: failed}
	served := make(chan error, 1)
	go func() {
		served <- b.ServeJSON(ctx, fromClient, toClient)
		fromClient.Close()
		toClient.Close()
	}()
	go func() {
		c.read(fromBot)
		c.err = <-served
		close(c.done)
	}()
	return c
}

func (c *client) read(r io.Reader) {
	missed := 0
	for in := bufio.NewReader(r); ; {
		line, err := in.ReadString('\n')
		if err != nil {
			return
		}
		if len(line) > maxReply {
			refno, _, _ := strings.Cut(line, `,"op"`)
			line = refno + `,"op":"error","message":"the reply is too large for a script: look at less at a time"}`
		}
		m := message{line: line}
		_ = json.Unmarshal([]byte(line), &m) // the bridge writes nothing else
		if m.Refno != "" {
			c.deliver(m)
			continue
		}
		if missed > 0 && len(c.events) < maxEvents {
			c.events <- message{Op: "missed", line: fmt.Sprintf(`{"op":"missed","count":%d}`, missed)}
			missed = 0
		}
		select {
		case c.events <- m:
		default:
			missed++
		}
	}
}

func (c *client) deliver(reply message) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, err := strconv.Atoi(reply.Refno); reply.Refno == c.awaited {
		c.replies <- reply
	} else if err != nil && reply.Op == "error" && !strings.HasSuffix(reply.Message, "stopped") {
		c.failed(reply.Refno, withoutLine(reply.Message))
	}
}

// send sends an operation, which is a JSON object, under a number or a position in a script.
func (c *client) send(no, operation string) {
	quoted, _ := json.Marshal(no)                                   // a string always encodes
	fmt.Fprintf(c.toBot, `{"no":%s,%s`+"\n", quoted, operation[1:]) // if the bridge has ended, done says so
}

// ask sends an operation and waits for its reply. It is for one goroutine at a time.
func (c *client) ask(ctx context.Context, operation string) (message, error) {
	c.mu.Lock()
	c.count++
	no, replies := strconv.Itoa(c.count), make(chan message, 1)
	c.awaited, c.replies = no, replies
	c.mu.Unlock()
	c.send(no, operation)
	select {
	case reply := <-replies:
		return reply, nil
	case <-c.done:
		return message{}, c.err
	case <-ctx.Done():
		return message{}, context.Cause(ctx)
	}
}

// withoutLine removes the number of the bridge's line of input, which means nothing to a script.
func withoutLine(message string) string {
	_, rest, _ := strings.Cut(message, ": ")
	return rest
}
