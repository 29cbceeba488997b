package layout

import (
	"io/fs"
	"path"
	"regexp"
	"strings"
	"testing"
)

var (
	link       = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInLinks = regexp.MustCompile(`[^a-z0-9 _-]`)
	quotedPath = regexp.MustCompile("`(?:go \\w+ (?:-v )?)?(?:\\./)?((?:world|net|render|input|internal|assets|examples|docs)/[a-z][\\w/]*(?:\\.[a-z]+)?)[` ]")
	pageInCode = regexp.MustCompile(`docs/[\w/]+\.md`)
)

func TestDocsPointAtWhatExists(t *testing.T) {
	err := eachFile(".md", func(name string, text []byte) error {
		for _, match := range link.FindAllStringSubmatch(string(text), -1) {
			target := name
			if match[1] != "" {
				target = path.Join(path.Dir(name), match[1])
			}
			if !exists(target) || match[2] != "" && !hasHeading(target, match[2]) {
				t.Errorf("%s links to %s#%s, which is not there", name, target, match[2])
			}
		}
		for _, match := range quotedPath.FindAllStringSubmatch(string(text), -1) {
			if !exists(strings.TrimSuffix(match[1], "/")) {
				t.Errorf("%s names %s, which is not there", name, match[1])
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestCommentsNamePagesThatExist(t *testing.T) {
	err := eachFile(".go", func(name string, text []byte) error {
		for _, page := range pageInCode.FindAllString(string(text), -1) {
			if !exists(page) {
				t.Errorf("%s names %s, which is not there", name, page)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func exists(name string) bool {
	_, err := fs.Stat(repository, name)
	return err == nil
}

// hasHeading reports whether a page has a heading with the anchor that GitHub would give it.
func hasHeading(page, anchor string) bool {
	text, _ := fs.ReadFile(repository, page) // a page that cannot be read has no headings
	for _, match := range heading.FindAllStringSubmatch(string(text), -1) {
		if strings.ReplaceAll(notInLinks.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-") == anchor {
			return true
		}
	}
	return false
}
