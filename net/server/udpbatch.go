package server

import (
	"bytes"
	"net"
	"runtime"
	"sync"

	"golang.org/x/net/ipv4"
)

// maxBatch is how many clients' datagrams go in one system call.
const maxBatch = 32

// A sendBatch gathers the datagrams that a server's sockets are given during [sendBatch.gather],
// and sends them in one system call. Only Linux has such a call. Its methods may be
// called from any goroutine.
type sendBatch struct {
	mu        sync.Mutex
	gathering int
	socket    *udpSocket // of all the messages
	messages  []ipv4.Message
}

// gather calls f, and then sends what has been added.
func (b *sendBatch) gather(f func()) {
	b.mu.Lock()
	b.gathering++
	b.mu.Unlock()
	f()
	b.mu.Lock()
	defer b.mu.Unlock()
	b.gathering--
	b.flush()
}

// add reports false if the caller must send the datagram itself.
func (b *sendBatch) add(to remote, data []byte) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.gathering == 0 || runtime.GOOS != "linux" {
		return false
	}
	if b.socket != to.socket {
		b.flush()
		b.socket = to.socket
	}
	b.messages = append(b.messages, ipv4.Message{Buffers: [][]byte{bytes.Clone(data)}, OOB: to.source, Addr: net.UDPAddrFromAddrPort(to.addr)})
	return true
}

// flush skips a datagram that fails, as if it were lost.
func (b *sendBatch) flush() {
	for rest := b.messages; len(rest) > 0; {
		sent, _ := b.socket.batchConn.WriteBatch(rest, 0)
		rest = rest[max(sent, 1):]
	}
	clear(b.messages)
	b.messages = b.messages[:0]
}
