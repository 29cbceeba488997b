package host

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world/store"
)

// A register gives out names. One is taken while someone here has it, and also, for
// everyone else, once a key has used it. The names of keys are saved with the world.
type register struct {
	host *Host
	skeletonCache
}

// Why a name is taken, as the end of a sentence.
const (
	nameInUse      = "is in use"
	nameRegistered = "belongs to another player's key"
)

// A takenName is a name that someone may not have, and why.
type takenName struct{ name, why string }

// takenNames maps each skeleton to a name that has it.
type takenNames map[string]takenName

// taken returns the names that are not free for a client. self is that client if it is here already.
func (r *register) taken(origin Origin, self participant) takenNames {
	taken := takenNames{}
	add := func(name, why string) {
		for _, skeleton := range r.of(name) {
			taken[skeleton] = takenName{name, why}
		}
	}
	for _, m := range r.host.participants() {
		if m != self {
			add(m.Name(), nameInUse)
		}
	}
	for _, entry := range r.host.saved.Names {
		if entry.Key != origin.Key && !origin.inProcess() {
			add(entry.Name, nameRegistered)
		}
	}
	return taken
}

// refusal returns a sentence that says why a name is taken, or "" if it is free.
func (r *register) refusal(name string, taken takenNames) string {
	skeletons := r.of(name)
	switch other := cmp.Or(taken[skeletons[0]], taken[skeletons[1]]); {
	case other.name == "":
		return ""
	case fold(other.name) == fold(name):
		return fmt.Sprintf("The name %q is not free: it %s.", name, other.why)
	default:
		return fmt.Sprintf("The name %q is not free: it looks like %q, which %s.", name, other.name, other.why)
	}
}

// choose returns the name that a new client asks for. If that is taken, it adds a
// number, and also returns what to tell the client.
func (r *register) choose(asked string, origin Origin) (name, explanation string) {
	taken := r.taken(origin, nil)
	refusal := r.refusal(asked, taken)
	if refusal == "" {
		return asked, ""
	}
	for n := 2; ; n++ {
		suffix := strconv.Itoa(n)
		if name = text.Cut(asked, maxName-len(suffix)) + suffix; r.refusal(name, taken) == "" {
			return name, fmt.Sprintf("%s You are %s.", refusal, name)
		}
	}
}

// find returns the index of a registered name, or else of one that looks like it, or -1.
func (r *register) find(name string) int {
	names := r.host.saved.Names
	if i := slices.IndexFunc(names, func(e store.RegisteredName) bool { return e.Name == name }); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(e store.RegisteredName) bool { return r.alike(e.Name, name) })
}

// keyOf returns the key that a name is registered to, or "".
func (r *register) keyOf(name string) string {
	if i := r.find(name); i >= 0 {
		return r.host.saved.Names[i].Key
	}
	return ""
}

// record registers the name that a client was given, if it has a key and there is
// room. A second connection that asked for the key's own name does not use up another.
func (r *register) record(asked, given string, origin Origin) {
	if origin.Key == "" {
		return
	}
	saved, today := &r.host.saved, origin.Arrived.UTC().Truncate(24*time.Hour)
	if r.keyOf(asked) == origin.Key {
		given = asked
	}
	switch i := r.find(given); {
	case i >= 0 && saved.Names[i].Used.Equal(today):
		return
	case i >= 0:
		saved.Names[i].Used = today
	case r.savedForAnotherAddress(given, origin):
		return
	case r.makeRoom(origin.Key, today):
		saved.Names = append(saved.Names, store.RegisteredName{Name: given, Key: origin.Key, Used: today})
	default:
		r.host.log.Warn("the register of names is full", "name", given, "limit", maxRegistered)
		return
	}
	r.host.saveSettings()
}

// savedForAnotherAddress reports whether a name is that of an operator who is saved by
// name and address, elsewhere. A stranger who registered it would lock that operator out.
func (r *register) savedForAnotherAddress(name string, origin Origin) (elsewhere bool) {
	for _, op := range r.host.saved.Operators {
		if op.Key == "" && r.alike(op.Name, name) {
			if AddressGroup(op.Address) == AddressGroup(origin.Addr.Addr()) {
				return false
			}
			elsewhere = true
		}
	}
	return elsewhere
}

// makeRoom reports whether a key can register one more name. A key at its limit loses
// the one that it used longest ago, but never its first. In a full register only a name
// that has long been unused makes way, so that nobody can push others out with new keys.
func (r *register) makeRoom(key string, today time.Time) bool {
	saved := &r.host.saved
	var own, unused []int
	for i, entry := range saved.Names {
		if entry.Key == key {
			own = append(own, i)
		} else if today.Sub(entry.Used) > nameLifetime && !r.host.access.isSavedOperator(store.Identity{Key: entry.Key}) {
			unused = append(unused, i)
		}
	}
	candidates := unused
	switch {
	case len(own) >= maxNamesPerKey:
		candidates = own[1:]
	case len(saved.Names) < maxRegistered:
		return true
	case len(unused) == 0:
		return false
	}
	oldest := slices.MinFunc(candidates, func(a, b int) int { return saved.Names[a].Used.Compare(saved.Names[b].Used) })
	saved.Names = slices.Delete(saved.Names, oldest, oldest+1)
	return true
}

// freeName is the command that takes a name from its key.
func freeName(c *call) error {
	name, err := readLastName(c, func(name string) bool { return c.names.find(name) >= 0 })
	if err != nil {
		return err
	}
	i := c.names.find(name)
	if i < 0 {
		return fmt.Errorf("no key has the name %q", name)
	}
	c.reply("The name %s goes to the next key that joins under it.", c.main.saved.Names[i].Name)
	c.main.saved.Names = slices.Delete(c.main.saved.Names, i, i+1)
	c.main.saveSettings()
	return nil
}
