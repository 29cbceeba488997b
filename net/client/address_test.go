package client

import (
	"strings"
	"testing"
)

var someFingerprint = "SHA256:" + strings.Repeat("/", 42) + "A"

func TestParseAddress(t *testing.T) {
	for in, want := range map[string]string{
		"example.org":          "example.org:20064",
		" 10.0.0.1:7 ":         "10.0.0.1:7",
		"[::1]":                "[::1]:20064",
		"x#" + someFingerprint: "x:20064#" + someFingerprint,
		"::1":                  "[::1]:20064",
		"Delta://[::1]:9/":     "delta://[::1]:9",
		"classic://localhost":  "classic://localhost:20064",
	} {
		if got, err := ParseAddress(in); err != nil || got.String() != want {
			t.Errorf("ParseAddress(%q) = %v, %v; want %s", in, got, err, want)
		}
	}
	for in, want := range map[string]string{
		"": "needs a host", ":80": "needs a host", "a b": "needs a host",
		"http://x": "classic://", "x:0": "port", "x:65536": "port", "x:y": "port", "a:b:c": "[IPv6]",
		"x#": "fingerprint", "x#SHA256:abc": "fingerprint", "delta://x#" + someFingerprint: "plain link",
	} {
		if _, err := ParseAddress(in); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("ParseAddress(%q) gave %v, want an error with %q", in, err, want)
		}
	}
}

func FuzzParseAddress(f *testing.F) {
	f.Add("delta://[::1]:9")
	f.Add("example.org")
	f.Add("[::1]#" + someFingerprint)
	f.Fuzz(func(t *testing.T, s string) {
		a, err := ParseAddress(s)
		if err != nil {
			return
		}
		if again, err := ParseAddress(a.String()); again != a {
			t.Fatalf("%q is %+v, which reads back as %+v, %v", s, a, again, err)
		}
	})
}
