package script

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/px64/px64/net/server"
)

// maxScripts is how many scripts a world runs.
const maxScripts = 64

// A Folder runs the scripts of one world.
type Folder struct {
	world *server.World
	dir   string
	log   *slog.Logger // or nil

	ctx     context.Context
	cancel  context.CancelFunc
	workers sync.WaitGroup

	mu        sync.Mutex
	residents map[string]*resident // by the name of the file
	skipped   int                  // files beyond maxScripts
}

// Host runs each .star file in the scripts folder of each of a server's worlds, while
// that world is open, as an object that is named after the file. It follows the folders as files
// come, change and go, and takes over the /scripts command. Close the result before the server.
//
// An error stops that script alone. It goes to log, which may be nil, and to the operators' chat.
func Host(s *server.Server, log *slog.Logger) *Folder {
	main := hostWorld(context.Background(), s.MainWorld(), log)
	s.OnOtherWorlds(func(open context.Context, w *server.World) {
		main.mu.Lock() // so that Close either waits for this world, or has already cancelled it
		running := main.ctx.Err() == nil
		if running {
			main.workers.Add(1)
			defer main.workers.Done()
		}
		if main.mu.Unlock(); running {
			f := hostWorld(open, w, log)
			defer f.Close()
			select {
			case <-open.Done():
			case <-main.ctx.Done():
			}
		}
	})
	return main
}

func hostWorld(ctx context.Context, w *server.World, log *slog.Logger) *Folder {
	f := &Folder{world: w, dir: filepath.Join(w.Dir, "scripts"), log: log, residents: map[string]*resident{}}
	f.ctx, f.cancel = context.WithCancel(ctx)
	w.SetScripts(commands{f})
	f.workers.Go(func() {
		if err := watch(f.ctx, f.dir, isScript, f.scan); err != nil && log != nil {
			log.Warn("cannot watch the scripts: /scripts looks for changes", "dir", f.dir, "error", err)
		}
	})
	return f
}

// Close stops the scripts, and saves their state.
func (f *Folder) Close() {
	f.mu.Lock() // so that no scan starts a script after this
	f.cancel()
	f.mu.Unlock()
	f.workers.Wait()
}

// isScript leaves out the hidden files that editors keep beside the real ones.
func isScript(name string) bool {
	return strings.EqualFold(filepath.Ext(name), extension) && !strings.HasPrefix(name, ".")
}

// scan brings the residents into line with the files, and has each look at its own.
func (f *Folder) scan() {
	f.mu.Lock()
	defer f.mu.Unlock()
	files, err := os.ReadDir(f.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) && f.log != nil {
		f.log.Warn("cannot list the scripts", "error", err)
	}
	files = slices.DeleteFunc(files, func(file fs.DirEntry) bool { return file.IsDir() || !isScript(file.Name()) })
	for name, r := range f.residents {
		if slices.ContainsFunc(files, func(file fs.DirEntry) bool { return file.Name() == name }) {
			signal(r.changed)
		} else {
			r.remove()
			delete(f.residents, name)
		}
	}
	f.skipped = 0
	for _, file := range files {
		switch {
		case f.residents[file.Name()] != nil || f.ctx.Err() != nil:
		case len(f.residents) == maxScripts:
			f.skipped++
		default:
			r := newResident(f, filepath.Join(f.dir, file.Name()))
			f.residents[file.Name()] = r
			f.workers.Go(r.supervise)
		}
	}
}

// commands is a folder as the server's /scripts command sees it.
type commands struct{ folder *Folder }

func (c commands) residents() (all []*resident, skipped int) {
	f := c.folder
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(f.residents)) {
		all = append(all, f.residents[name])
	}
	return all, f.skipped
}

func (c commands) List(forOperator bool) (lines []string) {
	if forOperator {
		c.folder.scan()
	}
	all, skipped := c.residents()
	for _, r := range all {
		lines = append(lines, r.describe(forOperator))
	}
	if skipped > 0 {
		lines = append(lines, fmt.Sprintf("%d more are left out: the limit is %d.", skipped, maxScripts))
	}
	return lines
}

func (c commands) Start(name string) error { return c.change(name, (*resident).start) }
func (c commands) Stop(name string) error  { return c.change(name, (*resident).stop) }

func (c commands) change(name string, change func(*resident) error) error {
	c.folder.scan()
	all, _ := c.residents()
	for _, r := range all {
		if strings.EqualFold(name, nameOf(r.path)) || strings.EqualFold(name, filepath.Base(r.path)) {
			return change(r)
		}
	}
	return fmt.Errorf("there is no script called %q: /scripts lists them", name)
}
