package sshd_test

import (
	"context"
	"fmt"
	"log"

	"github.com/px64/px64/net/sshd"
)

// This server greets whoever runs "ssh -p 2222 localhost".
func Example() {
	server, err := sshd.Listen("127.0.0.1:2222", sshd.Config{
		HostKeyFile: "host-ssh.key",
		Handler: func(_ context.Context, session *sshd.Session) error {
			_, err := fmt.Fprintf(session.Tty, "Hello, %q. Your key is %q.\r\n", session.User, session.Key)
			return err
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	defer server.Close()
	fmt.Println("Press Enter to stop.")
	fmt.Scanln()
}
