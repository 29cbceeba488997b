package client

import (
	"testing"

	"github.com/px64/px64/internal/text"
)

func FuzzStatus(f *testing.F) {
	f.Add([]byte(`{"name":"a\u001b[2J","players":-1,"tick_ms":1e300,"names":["b\n"]}`))
	f.Add([]byte("\x07\xf5\x09Bad data."))
	f.Fuzz(func(t *testing.T, answer []byte) {
		var info ServerInfo
		_ = parseStatus(answer, &info) // what it leaves must be fit to show either way
		for _, s := range append(info.Names, info.Name, info.Version) {
			if s != text.Clean(s) || info.Players < 0 || info.TickTime < 0 {
				t.Errorf("got %+v", info)
			}
		}
	})
}
