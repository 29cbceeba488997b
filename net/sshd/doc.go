// Package sshd is an SSH server that gives each client a terminal and nothing else.
// It knows nothing of what is shown there: [Config.Handler] is given a [Session], and
// the client is disconnected when it returns.
//
// Everyone may log in. A client that has a key is known by it, and one that has none is
// let in with no prompt. Commands, subsystems, environment variables and every kind of
// forwarding are refused. docs/hosting.md lists the limits.
package sshd
