// Builder is a bot that builds a door with a plate to open it. It tries the design
// in a copy of the world first, then builds it for real and stands on the plate.
//
//	go run ./examples/builder localhost
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/px64/px64/input/bot"
	"github.com/px64/px64/world"
)

// The design is one row, from west to east.
var design = []world.Block{world.Plate, world.Wirium, world.Wirium, world.Wirium, world.Door}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: builder ADDR")
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	if err := build(ctx, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func build(ctx context.Context, address string) error {
	b, err := bot.Connect(ctx, address, bot.Config{Name: "builder", Password: os.Getenv("PX64_PASSWORD")})
	if err != nil {
		return err
	}
	defer b.Close()

	blueprint, err := world.NewBlueprint(len(design), 1)
	if err != nil {
		return err
	}
	for x, block := range design {
		blueprint.Set(world.Pt(x, 0), world.Cell{}.With(block, block.DefaultLook()))
	}
	plate, err := goToBlankArea(ctx, b)
	if err != nil {
		return err
	}
	door := plate.Add(world.Pt(len(design)-1, 0))
	opens := func(v world.View) bool {
		cell, _ := v.Cell(door)
		return cell.Open()
	}

	trial := b.WhatIf()
	for _, place := range blueprint.Places(plate) {
		err = errors.Join(err, trial.Do(place))
	}
	err = errors.Join(err, trial.Do(world.Move{Dir: world.East}))
	if trial.Advance(world.TicksPerSecond); err != nil || !opens(trial) {
		return errors.Join(errors.New("the design does not work"), err)
	}

	if err := b.Build(ctx, blueprint, plate); err != nil {
		return err
	}
	if err := b.GoTo(ctx, plate); err != nil {
		return err
	}
	if err := b.WaitUntil(ctx, opens); err != nil {
		return err
	}
	fmt.Printf("The plate at %v opens the door at %v.\n", plate, door)
	return nil
}

// goToBlankArea walks to the nearest blank floor, and returns the cell east of the bot.
func goToBlankArea(ctx context.Context, b *bot.Bot) (world.Point, error) {
	home, v := b.Self().At, b.View()
	for radius := range 48 {
		for p := range world.Around(home, radius).Points() {
			if blank(v, world.Area(p.X, p.Y, len(design), 1).Grow(1)) && b.GoTo(ctx, p.Step(world.West)) == nil {
				return p, nil
			}
		}
	}
	return home, errors.New("there is no blank floor nearby")
}

func blank(v world.View, area world.Rect) bool {
	for p := range area.Points() {
		if cell, held := v.Cell(p); !held || cell.Block != world.Floor || cell.HasPushium() {
			return false
		}
	}
	return true
}
