package script

import (
	"context"
	"path/filepath"
	"time"

	"github.com/fsnotify/fsnotify"
)

// settleTime is how long files must be left alone before they are read. Editors save in several steps.
const settleTime = 150 * time.Millisecond

// watch calls changed once it is watching, and then after each change to a folder or to a
// matching file in it, until ctx ends. The folder need not exist.
func watch(ctx context.Context, dir string, matches func(name string) bool, changed func()) error {
	w, err := fsnotify.NewWatcher()
	if err != nil {
		changed()
		return err
	}
	defer w.Close()
	settled := time.NewTimer(0)
	defer settled.Stop()
	for {
		select {
		case e := <-w.Events:
			if filepath.Clean(e.Name) == dir || filepath.Dir(e.Name) == dir && matches(filepath.Base(e.Name)) {
				settled.Reset(settleTime)
			}
		case <-w.Errors: // events were lost
			settled.Reset(settleTime)
		case <-settled.C:
			// The parent is watched only until the folder exists, since a world's folder is busy.
			err := w.Add(filepath.Dir(dir))
			if w.Add(dir) == nil && dir != filepath.Dir(dir) {
				_, err = w.Remove(filepath.Dir(dir)), nil // it may never have been added
			}
			if changed(); err != nil {
				return err
			}
		case <-ctx.Done():
			return nil
		}
	}
}

// signal notes a change in a channel with room for one.
func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
