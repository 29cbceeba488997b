// Package keys has the keys that identify players and hosts, their fingerprints,
// and the file in which a client remembers hosts.
package keys

import (
	"crypto"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/px64/px64/internal/text"
)

const (
	pemType = "PRIVATE KEY"
	// maxKeyFile is far more than a key of any kind needs.
	maxKeyFile = 64 << 10
	// temporaryName, as a certificate's subject, says that its key will not be used again.
	temporaryName     = "px64 temporary"
	fingerprintPrefix = "SHA256:"
)

// ErrNotSaved says that a file could not be written, as in a folder that is read-only.
var ErrNotSaved = errors.New("cannot be saved")

// Load returns the key in a file, with a self-signed certificate. If there is no
// such file it makes one, and processes that do so at once all get the same key.
func Load(path string) (tls.Certificate, error) {
	if _, err := os.Stat(path); err != nil {
		if err := create(path); err != nil {
			return tls.Certificate{}, fmt.Errorf("a new key %w as %s: %w", ErrNotSaved, path, err)
		}
	}
	file, err := os.Open(path)
	if err != nil {
		return tls.Certificate{}, fmt.Errorf("cannot read the key: %w", err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(text.Decode(file), maxKeyFile))
	if err != nil {
		return tls.Certificate{}, fmt.Errorf("cannot read the key: %w", err)
	}
	key, err := parse(data)
	if err != nil {
		return tls.Certificate{}, fmt.Errorf("%s is not a key: %w; restore it, or move it away to get a new one", path, err)
	}
	return certify(key, "px64")
}

// Temporary returns a new key whose certificate tells clients not to remember it.
func Temporary() (tls.Certificate, error) {
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return tls.Certificate{}, err
	}
	return certify(key, temporaryName)
}

// IsTemporary reports whether a certificate is from [Temporary].
func IsTemporary(c *x509.Certificate) bool { return c.Subject.CommonName == temporaryName }

func parse(data []byte) (crypto.Signer, error) {
	block, _ := pem.Decode(data)
	if block == nil || block.Type != pemType {
		return nil, fmt.Errorf("it has no PEM block of the type %s", pemType)
	}
	key, _ := x509.ParsePKCS8PrivateKey(block.Bytes) // its errors describe ASN.1, and help nobody
	signer, ok := key.(crypto.Signer)
	if !ok {
		return nil, errors.New("it holds no Ed25519, ECDSA or RSA key in the PKCS #8 format")
	}
	return signer, nil
}

// create writes a new key that only its owner can read, unless the file appears meanwhile.
func create(path string) error {
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return err
	}
	encoded, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".px64-")
	if err != nil {
		return errors.Unwrap(err) // the rest is the temporary name
	}
	defer os.Remove(file.Name())
	if err := errors.Join(pem.Encode(file, &pem.Block{Type: pemType, Bytes: encoded}), file.Sync(), file.Close()); err != nil {
		return err
	}
	// A link, unlike a rename, never replaces the key of a process that was quicker.
	if err := os.Link(file.Name(), path); err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return os.Rename(file.Name(), path) // some file systems have no links
}

// certify wraps a key for TLS. The other end looks at the key alone, so the dates mean nothing.
func certify(key crypto.Signer, name string) (tls.Certificate, error) {
	template := &x509.Certificate{
		Subject:   pkix.Name{CommonName: name},
		NotBefore: time.Unix(0, 0), NotAfter: time.Date(9999, 12, 31, 23, 59, 59, 0, time.UTC),
	}
	encoded, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return tls.Certificate{}, err
	}
	leaf, err := x509.ParseCertificate(encoded)
	return tls.Certificate{Certificate: [][]byte{encoded}, PrivateKey: key, Leaf: leaf}, err
}

// Fingerprint returns the text that stands for a certificate's key. It has the form
// of OpenSSH's fingerprints, so either kind can identify a player.
func Fingerprint(c *x509.Certificate) string {
	sum := sha256.Sum256(c.RawSubjectPublicKeyInfo)
	return fingerprintPrefix + base64.RawStdEncoding.EncodeToString(sum[:])
}

// IsFingerprint reports whether s has the form of a [Fingerprint].
func IsFingerprint(s string) bool {
	encoded, ok := strings.CutPrefix(s, fingerprintPrefix)
	sum, _ := base64.RawStdEncoding.DecodeString(encoded)
	return ok && len(sum) == sha256.Size && base64.RawStdEncoding.EncodeToString(sum) == encoded
}
