package host

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/history"
)

// shownEdits is how many of a cell's edits /history lists.
const shownEdits = 10

func historyCommands() []command {
	return []command{
		{"history", "[X Y]", 0, showHistory, "Show who changed a cell, when, and what it was."},
		{"rollback", "NAME DURATION [RADIUS [X Y]]", admin, rollBack, "Undo a player's edits and pushes of the last 90s, 10m, 1h or 2d, say."},
		{"restore", "", admin, restore, "Take the last rollback back."},
	}
}

func showHistory(c *call) error {
	at, err := c.pointOrHere()
	if err != nil {
		return err
	}
	reader, now := c.config.Store.History(), c.config.now()
	c.rest = func(finish func(error)) {
		c.config.inBackground(func() func() {
			edits, err := reader.At(at, shownEdits+1)
			return func() {
				if err == nil {
					listEdits(c, at, edits, now)
				}
				finish(explainHistoryError(c, err))
			}
		})
	}
	return nil
}

// explainHistoryError keeps the server's paths from all but operators.
func explainHistoryError(c *call, err error) error {
	if err != nil && !c.byOperator() {
		c.log.Error("cannot read the history", "error", err)
		return errors.New("the server cannot read the history: its log says why")
	}
	return err
}

func listEdits(c *call, at world.Point, edits []history.Edit, now time.Time) {
	switch {
	case len(edits) == 0:
		c.reply("The history has no edit at %v.", at)
	case len(edits) > shownEdits:
		c.reply("The last %d edits at %v, the newest first:", shownEdits, at)
		edits = edits[1:]
	default:
		c.reply("The edits at %v, the newest first:", at)
	}
	for _, e := range slices.Backward(edits) {
		c.reply("%s ago, %s", describeAge(now.Sub(e.Time)), describeEdit(e))
	}
}

func describeEdit(e history.Edit) string {
	name := e.By.Name
	if e.By.Joined != name {
		name += " (joined as " + e.By.Joined + ")"
	}
	before, after := describeCell(e.Before), describeCell(e.After)
	if before == after {
		before, after = before+" "+describeLook(e.Before), after+" "+describeLook(e.After)
	}
	switch e.Kind {
	case history.Pushed:
		return fmt.Sprintf("%s pushed: %s, was %s", name, after, before)
	case history.RolledBack:
		return fmt.Sprintf("rollback of %s: %s, was %s", name, after, before)
	case history.Restored:
		return fmt.Sprintf("restore of %s: %s, was %s", name, after, before)
	}
	return fmt.Sprintf("%s placed %s, was %s", name, after, before)
}

func describeCell(cell world.Cell) string {
	if cell.HasPushium() {
		return fmt.Sprintf("%v on %v", world.Pushium, cell.Block)
	}
	return cell.Block.String()
}

func describeLook(cell world.Cell) string {
	look := cell.Look()
	if cell.HasPushium() {
		look = cell.Pushium
	}
	return fmt.Sprintf("(char %d, colour 0x%02X)", look.Char, uint8(look.Color))
}

func rollBack(c *call) error {
	name, span, err := readNameAndDuration(c)
	if err != nil {
		return err
	}
	rollback := history.Rollback{Since: c.config.now().Add(-span)}
	if rollback.Within, err = readRadius(c); err != nil {
		return err
	}
	var present []history.Author // the player may have changed name since their last edit
	if p, ok := c.participants().named(name).(*Peer); ok {
		present = append(present, *authorOf(p))
	}
	var authors []history.Author
	plan := func(r history.Reader) (plan history.Plan, blocks func(history.Edit) bool, err error) {
		if authors, err = r.Authors(rollback.Since); err != nil {
			return plan, nil, err
		}
		rollback.Players = playersNamed(name, append(present, authors...))
		if slices.ContainsFunc(authors, rollback.Covers) {
			plan, err = history.PlanRollback(r, rollback)
		}
		return plan, func(e history.Edit) bool { return !rollback.Covers(*e.By) }, err
	}
	c.rest = func(finish func(error)) {
		c.rollbacks.start(history.RolledBack, plan, func(result rollbackResult, err error) {
			if err == nil {
				reportRollback(c, name, rollback, authors, result)
			}
			finish(err)
		})
	}
	return nil
}

// readNameAndDuration reads a name and then a duration. The duration shows where the name ends,
// so this name needs no quotes.
func readNameAndDuration(c *call) (name string, span time.Duration, err error) {
	quoted := strings.HasPrefix(c.args, `"`)
	if name, err = readName(c); err != nil || c.args == "" {
		return "", 0, cmp.Or(err, errUsage)
	}
	word := c.word()
	span, err = parseDuration(word)
	for err != nil && !quoted && c.args != "" {
		name, word = name+" "+word, c.word()
		span, err = parseDuration(word)
	}
	return name, span, err
}

// readRadius reads the rest of the arguments as a radius and a centre, and returns the square
// that they give, or nil if there are none. The console's centre is the spawn unless it names one.
func readRadius(c *call) (*world.Rect, error) {
	if c.args == "" {
		return nil, nil
	}
	radius, err := strconv.ParseUint(c.word(), 10, 30)
	if err != nil {
		return nil, errors.New("the radius must be a whole number of cells, from 0 to a billion")
	}
	centre := c.saved.Spawn
	if c.player != nil || c.args != "" {
		centre, err = c.pointOrHere()
	}
	return new(world.Around(centre, int(radius))), err
}

// playersNamed returns the authors who have had a name. If none has, it returns those whose name looks like it.
func playersNamed(name string, authors []history.Author) (found []history.Author) {
	for _, same := range []func(a, b string) bool{strings.EqualFold, new(skeletonCache).alike} {
		for _, a := range authors {
			if (same(a.Name, name) || same(a.Joined, name)) && !slices.Contains(found, a) {
				found = append(found, a)
			}
		}
		if len(found) > 0 {
			break
		}
	}
	return found
}

func reportRollback(c *call, name string, rollback history.Rollback, authors []history.Author, result rollbackResult) {
	var aliases, sameKey []string
	for _, a := range authors {
		if rollback.Covers(a) && !strings.EqualFold(a.Name, name) {
			aliases = append(aliases, a.Name)
		} else if !rollback.Covers(a) && slices.ContainsFunc(rollback.Players, func(p history.Author) bool { return p.Key != "" && p.Key == a.Key }) {
			sameKey = append(sameKey, a.Name)
		}
	}
	where := ""
	if rollback.Within != nil {
		where = " in " + describeArea(*rollback.Within)
	}
	c.log.Info("rolled back", "by", c.caller(), "name", name, "cells", result.changed, "left", result.left)
	if c.reply("Rolled back %s edited by %s%s.%s", countCells(result.changed), name, where, describeRest(result)); result.changed > 0 {
		c.replies[len(c.replies)-1] += " /restore takes that back."
	}
	if len(aliases) > 0 {
		c.list("That includes their edits as", someNames(aliases))
	}
	if len(sameKey) > 0 {
		c.list("Not rolled back, but with the same key", someNames(sameKey))
	}
}

func someNames(names []string) []string {
	const shown = 10
	if names = slices.Compact(slices.Sorted(slices.Values(names))); len(names) > shown {
		return append(names[:shown], "and others")
	}
	return names
}

func countCells(n int) string {
	if n == 1 {
		return "1 cell"
	}
	return fmt.Sprintf("%d cells", n)
}

// describeRest returns sentences about the cells that were not changed, each with a space before it.
func describeRest(result rollbackResult) (sentences string) {
	if result.left > 0 {
		sentences += fmt.Sprintf(" Left %s that someone has edited since.", countCells(result.left))
	}
	if result.unreadable > 0 {
		sentences += fmt.Sprintf(" Left %s in chunks that cannot be read.", countCells(result.unreadable))
	}
	return sentences
}

func restore(c *call) error {
	if c.args != "" {
		return errUsage
	}
	plan := func(r history.Reader) (history.Plan, func(history.Edit) bool, error) {
		plan, err := history.PlanRestore(r)
		if err == nil && len(plan.Changes) == 0 && plan.Left == 0 {
			err = errors.New("there is no rollback to take back")
		}
		return plan, func(history.Edit) bool { return true }, err
	}
	c.rest = func(finish func(error)) {
		c.rollbacks.start(history.Restored, plan, func(result rollbackResult, err error) {
			if err == nil {
				c.log.Info("restored", "by", c.caller(), "cells", result.changed, "left", result.left)
				c.reply("Restored %s.%s", countCells(result.changed), describeRest(result))
			}
			finish(err)
		})
	}
	return nil
}
