package layout

import (
	"slices"
	"strings"
	"testing"
)

// mayImport lists the other top-level folders that each library folder may import.
// Helpers from the top-level internal folder have a rule of their own.
var mayImport = map[string][]string{
	"world":  {},
	"assets": {"world"},
	"net":    {"world", "assets"},
	"render": {"world", "assets"},
	"input":  {"world", "assets", "net"},
}

func TestImportsPointTowardsWorld(t *testing.T) {
	for dir, p := range packages(t) {
		allowed, isLibrary := mayImport[top(dir)]
		for _, imported := range p.imports {
			if to := top(imported); isLibrary && to != top(dir) && to != "internal" && !slices.Contains(allowed, to) {
				t.Errorf("%s imports %s, but %s/ may import only %v", dir, imported, top(dir), allowed)
			}
		}
	}
}

func TestHelpersDoNotLeadBack(t *testing.T) {
	all := packages(t)
	var check func(user, helper string)
	check = func(user, helper string) {
		for _, imported := range all[helper].imports {
			if top(imported) == "internal" {
				check(user, imported)
			} else {
				t.Errorf("%s depends on the helper %s, which leads back to %s", user, helper, imported)
			}
		}
	}
	for dir, p := range all {
		for _, imported := range p.imports {
			if _, isLibrary := mayImport[top(dir)]; isLibrary && top(imported) == "internal" {
				check(dir, imported)
			}
		}
	}
}

func TestMainOnlyCallsTheCommandLine(t *testing.T) {
	if got := packages(t)["."].imports; !slices.Equal(got, []string{"internal/cli"}) {
		t.Errorf("main imports %v", got)
	}
}

func TestNetKeepsTheStandardLibrarysName(t *testing.T) {
	if packages(t)["net"] != nil {
		t.Error("net/ has a package of its own")
	}
}

func TestInternalIsAtMostAFifthOfTheSource(t *testing.T) {
	var internal, total int
	for dir, p := range packages(t) {
		if total += p.lines; top(dir) == "internal" {
			internal += p.lines
		}
	}
	t.Logf("internal/ has %d of %d lines", internal, total)
	if internal*5 > total {
		t.Error("move code that is not the program itself into world/, net/, render/ or input/")
	}
}

func TestPublicPackagesHaveACommentAndAnExample(t *testing.T) {
	for dir, p := range packages(t) {
		if p.isCommand || p.lines == 0 || slices.Contains(strings.Split(dir, "/"), "internal") {
			continue
		}
		if !p.hasComment {
			t.Errorf("%s has no package comment", dir)
		}
		if !p.hasExample {
			t.Errorf("%s has no Example", dir)
		}
	}
}
