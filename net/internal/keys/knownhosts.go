package keys

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/gofrs/flock"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/smallfile"
)

// KnownHosts is the path of a text file with a line for each host: its host:port,
// a space, and its fingerprint. Blank lines, and those that start with #, are skipped.
type KnownHosts string

// A hostLine is a line of the file. Its host is empty if it is blank or a comment.
type hostLine struct{ text, host, fingerprint string }

// Lookup returns a host's fingerprint, or "" if the host is not known.
func (k KnownHosts) Lookup(host string) (string, error) {
	lines, err := k.read()
	for _, line := range lines {
		if strings.EqualFold(line.host, host) {
			return line.fingerprint, nil
		}
	}
	return "", err
}

// Set replaces a host's fingerprint, or with "" forgets the host. Other processes
// may do the same at once.
func (k KnownHosts) Set(host, fingerprint string) error {
	if err := k.set(host, fingerprint); err != nil {
		return fmt.Errorf("the list of known hosts %w: %w", ErrNotSaved, err)
	}
	return nil
}

func (k KnownHosts) set(host, fingerprint string) error {
	if err := os.MkdirAll(filepath.Dir(string(k)), 0o777); err != nil {
		return err
	}
	lock := flock.New(string(k) + ".lock")
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()
	lines, err := k.read()
	if err != nil {
		return err
	}
	var out []byte
	for _, line := range slices.DeleteFunc(lines, func(l hostLine) bool { return strings.EqualFold(l.host, host) }) {
		out = fmt.Appendln(out, line.text)
	}
	if fingerprint != "" {
		out = fmt.Appendln(out, host, fingerprint)
	}
	return atomicfile.Write(string(k), out)
}

func (k KnownHosts) read() ([]hostLine, error) {
	data, err := smallfile.ReadText(string(k), 16<<20)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("cannot read the known hosts: %w", err)
	}
	lines, err := parseHosts(string(data))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", k, err)
	}
	return lines, nil
}

// parseHosts refuses a damaged line, since skipping it would make its host a stranger.
func parseHosts(data string) (lines []hostLine, err error) {
	for whole := range strings.Lines(data) {
		line := hostLine{text: strings.TrimSpace(whole)}
		switch fields := strings.Fields(whole); {
		case len(fields) == 0 || fields[0][0] == '#':
		case len(fields) == 2 && IsFingerprint(fields[1]):
			line.host, line.fingerprint = fields[0], fields[1]
		default:
			return nil, fmt.Errorf("line %d is not a host and a fingerprint: correct it or remove it", len(lines)+1)
		}
		lines = append(lines, line)
	}
	return lines, nil
}
