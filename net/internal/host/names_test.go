package host_test

import (
	"testing"

	"github.com/px64/px64/net/internal/host"
)

func TestABanOfSomeoneAwayTakesOneWordOrAQuotedName(t *testing.T) {
	for line, want := range map[string]string{
		"ban Eve broke the bridge":                         "Eve",
		`ban "Eve Smith" broke the bridge`:                 "Eve Smith",
		`ban "Eve"s"`:                                      `Eve"s`,
		"ban 192.0.2.7 sent spam":                          "192.0.2.7",
		"ban 2001:0db8:0000:0001:0000:0000:0000:0007 spam": "2001:db8:0:1::",
		`ban "Eve Smith`:                                   "none",
		`ban "" for nothing`:                               "none",
	} {
		r := newRig(t, host.Config{})
		if r.console(line); r.console("ban") != "Banned: "+want {
			t.Errorf("%s: got %q, want %q", line, r.console("ban"), want)
		}
	}
}

func TestEveryCommandTakesAQuotedName(t *testing.T) {
	r := newRig(t, host.Config{})
	origin := from(elsewhere)
	origin.Key = "SHA256:eve"
	ann, eve, smith := r.joinAsOwner("ann"), r.join("Eve", faraway), r.logIn("Eve Smith", origin)
	quoted := r.join(`"Q"`, here)
	for _, c := range [][2]string{
		{`/msg "Eve" Smith is here`, "To Eve: Smith is here"},
		{`/msg Eve Smith is here`, "To Eve Smith: is here"},
		{`/msg "Q" hi`, `To "Q": hi`},
		{`/fetch "Eve Smith" 3 4`, "Fetched Eve Smith"},
		{`/tp "Eve Smith"`, ""},
		{`/op Eve Jones`, `Nobody here is called "Eve Jones"`},
		{`/op "Eve Smith"`, "Eve Smith is an operator"},
		{`/deop "Eve Smith"`, "Eve Smith is no longer"},
		{`/setwarp "old pier" 1 2`, "old pier leads to (1, 2)"},
		{`/warp old pier`, ""},
		{`/delwarp "old pier"`, "is gone"},
		{`/ban Eve Smith broke the bridge`, "Banned Eve Smith"},
		{`/unban "Eve Smith"`, "Lifted the ban on Eve Smith."},
		{`/free "Eve Smith"`, "The name Eve Smith goes"},
		{`/kick "Eve" Smith did it`, "Kicked Eve."},
		{`/ban "Q" quotes`, `"Q"`},
		{`/unban "Q"`, "Lifted"},
	} {
		wantText(t, ann.say(c[0]), c[1])
	}
	smith.wantKicked("banned by ann: broke the bridge")
	eve.wantKicked("kicked by ann: Smith did it")
	quoted.wantKicked("banned by ann: quotes")
}
