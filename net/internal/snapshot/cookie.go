package snapshot

import (
	"crypto/hmac"
	"crypto/sha256"
	"net/netip"
	"time"

	"github.com/px64/px64/internal/text"
)

// A cookie shows that a spectator can receive at the address that it sends from. The
// server computes it again to check it, and so stores none.
type cookie [16]byte

// A cookie is good in its own epoch and the next.
const cookieEpoch = 10 * time.Second

func newCookie(key []byte, age time.Duration, addr netip.AddrPort, secret uint64) cookie {
	mac := hmac.New(sha256.New, key)
	mac.Write(addr.AppendTo(le.AppendUint64(le.AppendUint64(nil, uint64(age/cookieEpoch)), secret)))
	return cookie(mac.Sum(nil))
}

// A proof shows that a spectator knows the password, without giving it away.
type proof [sha256.Size]byte

func (p proof) shows(password string, c cookie) bool {
	return text.MatchesPassword(password, func(form string) bool {
		right := prove(form, c)
		return hmac.Equal(p[:], right[:])
	})
}

func prove(password string, c cookie) proof {
	mac := hmac.New(sha256.New, []byte(password))
	mac.Write(c[:])
	return proof(mac.Sum(nil))
}
