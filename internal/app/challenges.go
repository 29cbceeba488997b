package app

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/challenge"
)

// challenges lists the challenges and takes the player to them. It lasts from one world to the next.
type challenges struct {
	ui       *tui.UI
	home     *config.Home // or nil
	joiner   *joiner
	progress challenge.Progress
	begin    func(plot challenge.Plot) // is given each plot that the player starts on
	onTile   bool                      // the player stands on the starter world's tile
}

func newChallenges(u *tui.UI, home *config.Home, j *joiner, begin func(challenge.Plot)) *challenges {
	c := &challenges{ui: u, home: home, joiner: j, begin: begin}
	if home != nil {
		c.progress.Dir = home.Progress()
	}
	return c
}

// ownPrefix keeps the scores of a player's own challenges apart from those of the built-in ones.
const ownPrefix = "own-"

// files reads the built-in challenges, and then the player's own.
func (c *challenges) files() []challenge.File {
	files, err := challenge.ReadDir(assets.Challenges(), "assets")
	if c.ui.Messages.Error(err); c.home == nil {
		return files
	}
	own, err := challenge.ReadDir(os.DirFS(c.home.Challenges()), c.home.Challenges())
	c.ui.Messages.Error(err)
	for _, file := range own {
		if file.Name = ownPrefix + file.Name; file.Err == nil {
			file.Challenge.Name = file.Name
		}
		files = append(files, file)
	}
	return files
}

func (c *challenges) names() (names []string) {
	for _, file := range c.files() {
		names = append(names, file.Name)
	}
	return names
}

// showList opens the list, at the first challenge that is not solved.
func (c *challenges) showList() {
	c.ui.Messages.Error(c.progress.Load())
	list := &ui.List{Title: "Challenges", Selected: -1}
	switch {
	case c.home == nil:
		list.Intro = "The plot is built on empty land near you. This game has no files, so your scores last until you leave."
	case c.joiner.conn.onClassicLink():
		list.Intro = "The plot is built on empty land near you. Single scattered blocks there are erased."
	case !c.inOwnWorld():
		list.Intro = "The plot is built on empty land near you."
	}
	for i, file := range c.files() {
		item := ui.Item{Label: fmt.Sprintf("%2d %s", i+1, file.Name), Note: "has an error", Do: func() { c.start(file) }}
		if file.Err == nil {
			item.Label, item.Note = fmt.Sprintf("%2d %s", i+1, file.Challenge.Title), ""
		}
		if best, solved := c.progress.Best(file.Name); solved && file.Err == nil {
			if item.Note = "solved  " + best.String(); best.Meets(file.Challenge.Par) {
				item.Note = "at par  " + best.String()
			}
		} else if list.Selected < 0 {
			list.Selected = i
		}
		list.Items = append(list.Items, item)
	}
	c.ui.Panels.Open(list)
}

// watchTile opens the list when the player steps on the starter world's tile.
func (c *challenges) watchTile(conn *connection) {
	tile, was := assets.ChallengeTile(), c.onTile
	conn.Read(func(v world.View) {
		self, _ := v.Object(world.Self)
		cell, _ := v.Cell(self.At)
		c.onTile = self.At == tile.At && cell.Look() == tile.Look
	})
	if c.onTile && !was && c.ui.Panels.Top() == nil {
		c.showList()
	}
}

// open starts a challenge by its name, its title, its number or its file. With none of those it opens the list.
func (c *challenges) open(name string) error {
	if name == "" {
		c.showList()
		return nil
	}
	c.ui.Messages.Error(c.progress.Load())
	for i, file := range c.files() {
		titled := file.Err == nil && strings.EqualFold(file.Challenge.Title, name)
		if titled || file.Name == name || file.Name == ownPrefix+name || fmt.Sprint(i+1) == name {
			c.start(file)
			return nil
		}
	}
	if c.home == nil {
		return fmt.Errorf("no challenge is named %q, and %w", name, errNoFiles)
	}
	f, err := os.Open(name)
	if errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("no challenge is named %q, nor any file: /challenge alone lists them", name)
	} else if err != nil {
		return fmt.Errorf("read the challenge: %w", err)
	}
	defer f.Close()
	var file challenge.File
	if file.Challenge, file.Err = challenge.Parse(name, f); file.Err == nil {
		file.Challenge.Name = ownPrefix + file.Challenge.Name
	}
	c.start(file)
	return nil
}

// after returns the next challenge in the list, or nil.
func (c *challenges) after(name string) *challenge.Challenge {
	files := c.files()
	if i := slices.IndexFunc(files, func(f challenge.File) bool { return f.Name == name }); i >= 0 && i+1 < len(files) {
		return files[i+1].Challenge
	}
	return nil
}

// inOwnWorld reports whether the player can go to a challenge's own world and leave nobody behind.
func (c *challenges) inOwnWorld() bool {
	return c.home != nil && c.joiner.conn.server != nil && c.joiner.conn.sharedAt == ""
}

// start goes to the challenge's own world, which keeps the player's work. On a server
// the plot is built near the player instead.
func (c *challenges) start(file challenge.File) {
	conn, ch := c.joiner.conn, file.Challenge
	switch {
	case file.Err != nil:
		c.ui.Panels.Open(&ui.List{Title: "Cannot read the challenge", Intro: file.Err.Error(), Items: []ui.Item{{Label: "Close"}}})
	case c.inOwnWorld() || conn.destination.challenge != nil && conn.destination.challenge.Name == ch.Name:
		rules := conn.rules()
		// With its size in the name, a file that is edited to another size starts on empty land.
		dir := c.home.ChallengeWorld(fmt.Sprintf("%s-%dx%d-%s", ch.Name, ch.Size().X, ch.Size().Y, rules))
		if dir == conn.destination.Dir {
			c.begin(ch.PlotAt(world.Point{}))
		} else {
			c.joiner.join(Destination{Dir: dir, Rules: &rules, challenge: ch})
		}
	default:
		var plot challenge.Plot
		var erase []world.Place
		var err error
		player := conn.self().At
		if conn.Read(func(v world.View) { plot, erase, err = ch.FindPlot(v, player, conn.onClassicLink()) }); err == nil {
			for _, place := range erase {
				conn.Do(place)
			}
			c.begin(plot)
		}
		c.ui.Messages.Error(err)
	}
}
