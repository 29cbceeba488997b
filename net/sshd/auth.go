package sshd

import (
	"errors"
	"log/slog"

	"golang.org/x/crypto/ssh"

	"github.com/px64/px64/net/internal/keys"
)

// The names under which a login passes on what it has learnt, in [ssh.Permissions].
const (
	keyExtension      = "key"
	passwordExtension = "password"
)

// newSSHConfig returns a configuration that lets everyone in. It refuses the method
// "none", which every client tries first, so that a client with a key goes on to use it.
// One with no key falls back to keyboard-interactive, and is asked nothing.
func newSSHConfig(hostKey ssh.Signer) *ssh.ServerConfig {
	learnt := func(name, value string) (*ssh.Permissions, error) {
		return &ssh.Permissions{Extensions: map[string]string{name: value}}, nil
	}
	config := &ssh.ServerConfig{
		// The exchanges that are left out would let a stranger use far more of the processor.
		Config:        ssh.Config{KeyExchanges: []string{ssh.KeyExchangeMLKEM768X25519, ssh.KeyExchangeCurve25519, ssh.KeyExchangeECDHP256}},
		ServerVersion: "SSH-2.0-px64",
		// Anyone can offer anyone's public key, so an offer proves nothing.
		PublicKeyCallback: func(ssh.ConnMetadata, ssh.PublicKey) (*ssh.Permissions, error) { return new(ssh.Permissions), nil },
		VerifiedPublicKeyCallback: func(_ ssh.ConnMetadata, key ssh.PublicKey, _ *ssh.Permissions, _ string) (*ssh.Permissions, error) {
			if certificate, ok := key.(*ssh.Certificate); ok { // a renewed certificate is for the same person
				key = certificate.Key
			}
			return learnt(keyExtension, ssh.FingerprintSHA256(key))
		},
		KeyboardInteractiveCallback: func(ssh.ConnMetadata, ssh.KeyboardInteractiveChallenge) (*ssh.Permissions, error) {
			return new(ssh.Permissions), nil
		},
		PasswordCallback: func(_ ssh.ConnMetadata, password []byte) (*ssh.Permissions, error) {
			return learnt(passwordExtension, string(password))
		},
	}
	config.AddHostKey(hostKey)
	return config
}

func loadHostKey(file string, log *slog.Logger) (ssh.Signer, error) {
	key, err := keys.Temporary()
	if file != "" {
		if saved, errLoad := keys.Load(file); errors.Is(errLoad, keys.ErrNotSaved) {
			log.Warn("using a temporary SSH host key, so clients will warn of a changed key after a restart", "error", errLoad)
		} else {
			key, err = saved, errLoad
		}
	}
	if err != nil {
		return nil, err
	}
	return ssh.NewSignerFromKey(key.PrivateKey)
}
