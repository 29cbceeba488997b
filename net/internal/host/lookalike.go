package host

import (
	"strings"

	"go.mau.fi/util/confusable"
	"golang.org/x/text/unicode/norm"
)

// skeletons is what a name looks like, by Unicode's table of confusable characters
// (UTS #39), in any case. Case is folded both before the table is applied and after,
// because a capital I is the same as i in the one order, and as l in the other.
type skeletons [2]string

func (s skeletons) match(other skeletons) bool {
	return s[0] == other[0] || s[0] == other[1] || s[1] == other[0] || s[1] == other[1]
}

// A skeletonCache saves working out the skeletons of every name at each login.
type skeletonCache map[string]skeletons

func (c *skeletonCache) of(name string) skeletons {
	s, ok := (*c)[name]
	if ok {
		return s
	}
	if *c == nil || len(*c) > 4*maxRegistered {
		*c = skeletonCache{}
	}
	plain := norm.NFKC.String(name)
	s = skeletons{confusable.Skeleton(fold(plain)), confusable.Skeleton(fold(confusable.Skeleton(plain)))}
	(*c)[name] = s
	return s
}

// alike reports whether two names count as the same.
func (c *skeletonCache) alike(a, b string) bool { return c.of(a).match(c.of(b)) }

// fold returns the same for two names if [strings.EqualFold] holds for them.
func fold(name string) string { return strings.ToLower(strings.ToUpper(name)) }
