package host

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

const (
	day = 24 * time.Hour
	// maxDuration is longer than any world is old, and short enough to take from a time.
	maxDuration = 100 * 365 * day
)

// durationUnits is the longest first.
var durationUnits = [...]struct {
	letter byte
	length time.Duration
}{{'w', 7 * day}, {'d', day}, {'h', time.Hour}, {'m', time.Minute}, {'s', time.Second}}

// parseDuration reads numbers with units, the longest unit first, such as 90s, 1.5h or 1d12h.
func parseDuration(word string) (time.Duration, error) {
	rest, total := strings.ToLower(word), 0.0
	for _, unit := range durationUnits {
		number, after, found := strings.Cut(rest, string(unit.letter))
		if n, err := strconv.ParseFloat(number, 64); found && err == nil && strings.Trim(number, "0123456789.") == "" && n >= 0 {
			rest, total = after, total+n*float64(unit.length)
		}
	}
	if rest != "" || total < 1 {
		return 0, fmt.Errorf("the duration must be like 90s, 10m, 1h30m, 2d or 1w, not %q", word)
	}
	return time.Duration(min(total, float64(maxDuration))), nil
}

// describeAge returns a duration in its two largest units, as parseDuration reads them.
func describeAge(age time.Duration) string {
	units := durationUnits[1:] // days are easier to count than weeks
	for len(units) > 1 && age < units[0].length {
		units = units[1:]
	}
	described := fmt.Sprintf("%d%c", max(age, 0)/units[0].length, units[0].letter)
	if age %= units[0].length; len(units) > 1 && age >= units[1].length {
		described += fmt.Sprintf("%d%c", age/units[1].length, units[1].letter)
	}
	return described
}
