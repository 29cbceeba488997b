package sshd

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/crypto/ssh"
)

var (
	errNoTerminal = errors.New("this server needs a terminal: run ssh from one, without -T, or else add -tt")
	errCommand    = errors.New("this server runs no commands: run ssh with nothing after the host's name")
	errSubsystem  = errors.New("this server has no subsystems, such as sftp")
)

// awaitShell answers a session's requests until one asks to start it. If that asks for anything
// but a terminal, it returns the refusal. Requests are described in RFC 4254, section 6.
func (c *connection) awaitShell(requests <-chan *ssh.Request) error {
	hasTerminal, told := false, map[string]bool{}
	for request := range requests {
		switch request.Type {
		case "pty-req":
			term, size, err := parseTerminalRequest(request.Payload)
			if err == nil {
				c.session.Term, hasTerminal = term, true
				c.tty.resize(size)
			}
			reply(request, err == nil)
		case "shell":
			if reply(request, true); !hasTerminal {
				return errNoTerminal
			}
			return nil
		case "exec":
			reply(request, true) // or else OpenSSH would exit without showing the reason
			return errCommand
		case "subsystem":
			reply(request, false)
			return errSubsystem
		default:
			if refusal := explainRefusal(request); refusal != "" && !told[refusal] {
				told[refusal] = true
				c.tell(refusal)
			}
			c.answer(request)
		}
	}
	return errors.New("the client left")
}

// answer takes a request that may come at any time.
func (c *connection) answer(request *ssh.Request) {
	var size windowSize
	resizes := request.Type == "window-change" && ssh.Unmarshal(request.Payload, &size) == nil
	if resizes {
		c.tty.resize(size)
	}
	reply(request, resizes)
}

func reply(request *ssh.Request, ok bool) {
	_ = request.Reply(ok, nil) // it fails only if the connection is gone, which ends the requests
}

func parseTerminalRequest(payload []byte) (term string, size windowSize, err error) {
	var p struct {
		Term                                   string
		Columns, Rows, PixelWidth, PixelHeight uint32
		Modes                                  []byte `ssh:"rest"`
	}
	if err := ssh.Unmarshal(payload, &p); err != nil {
		return "", size, fmt.Errorf("bad request for a terminal: %w", err)
	}
	return p.Term, windowSize{p.Columns, p.Rows, p.PixelWidth, p.PixelHeight}, nil
}

// explainRefusal returns what to tell the user about a refused request, or "" if they did not ask for it.
func explainRefusal(request *ssh.Request) string {
	switch request.Type {
	case "x11-req":
		return "this server does not forward X11"
	case "auth-agent-req@openssh.com", "agent-req":
		return "this server does not forward agents"
	case "env":
		// Most systems set ssh up to send these to every host.
		var variable struct{ Name, Value string }
		if ssh.Unmarshal(request.Payload, &variable) == nil && variable.Name != "LANG" && !strings.HasPrefix(variable.Name, "LC_") {
			return "this server takes no environment variables"
		}
	}
	return ""
}
