package bot

import (
	"bytes"
	"io"
	"path/filepath"
	"slices"
	"testing"

	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/net/recording"
	"github.com/px64/px64/world"
)

func TestASubscriberToPositionsGetsNothingElse(t *testing.T) {
	play(t, func(g *game) {
		b, ann := g.join("bot"), g.join("ann")
		botIn, toBot := io.Pipe()
		fromBot, botOut := io.Pipe()
		served := inBackground(func() error {
			defer botOut.Close()
			return b.ServeEntity(g.ctx, botIn, botOut)
		})
		in, out := entity.NewDecoder(fromBot), entity.NewEncoder(toBot)

		opening, err := in.Decode()
		g.must(err)
		var subscribe entity.Verb
		for _, v := range opening.Verbs {
			if v.Schema.Name == "object" {
				subscribe = entity.Verb{Op: entity.Subscribe, Type: v.Type, Fields: []int{v.Schema.Index("x"), v.Schema.Index("y")}}
			}
		}
		walk := &entity.Schema{Name: "goto", Fields: []entity.Field{{Name: "x", Kind: entity.Int}, {Name: "y", Kind: entity.Fixed(4)}}}
		g.must(out.Encode(entity.Frame{Verbs: []entity.Verb{
			subscribe,
			{Op: entity.AddType, Type: 1, Schema: walk},
			{Op: entity.Add, Type: 1, Values: []entity.Value{{Field: 0, Int: -3}, {Field: 1, Float: 2}}},
		}}))
		g.must(ann.Say(g.ctx, "hello"))
		g.must(ann.Do(g.ctx, world.Dress{Name: "anna"}))
		g.must(ann.GoTo(g.ctx, world.Pt(4, 0)))
		g.fill(ann, world.Area(9, 9, 2, 2), world.Wall)
		g.must(b.WaitTicks(g.ctx, 10))
		g.must(toBot.Close())

		at := map[int64][2]int64{}
		for {
			f, err := in.Decode()
			if err == io.EOF {
				break
			}
			g.must(err)
			for _, v := range f.Verbs {
				p := at[v.Entity]
				for _, value := range v.Values {
					if value.Field > 1 {
						g.Fatalf("got %s", v.Schema.Fields[value.Field].Name)
					}
					p[value.Field] = value.Int
				}
				if at[v.Entity] = p; v.Schema.Name != "object" {
					g.Fatalf("got a %s", v.Schema.Name)
				}
			}
		}
		g.must(<-served)
		if len(at) != 2 || at[1] != [2]int64{4, 0} || at[2] != [2]int64{-3, 2} {
			g.Errorf("the positions ended as %v", at)
		}
	})
}

func TestARecordingGoesOnAfterAReconnection(t *testing.T) {
	play(t, func(g *game) {
		b := g.joinReconnecting()
		path := filepath.Join(g.TempDir(), "game.px64")
		stop, err := b.Record(path)
		g.must(err)
		g.must(b.Say(g.ctx, "before"))
		awaitEvent(g, b, func(c world.Chat) bool { return c.Text == "before" })
		b.Session().Close()
		g.must(b.WaitTicks(g.ctx, 2))
		g.must(b.Say(g.ctx, "after"))
		awaitEvent(g, b, func(c world.Chat) bool { return c.Text == "after" })
		g.must(stop())

		p, err := recording.Open(path)
		g.must(err)
		defer p.Close()
		g.must(p.Seek(p.Last()))
		if chat := p.Chat(); len(chat) != 2 || chat[0].Text != "before" || chat[1].Text != "after" {
			g.Errorf("the recording has the chat %v", chat)
		}
	})
}

func TestEntityRepliesHaveAnswersAndBlueprints(t *testing.T) {
	play(t, func(g *game) {
		const replyType = 14
		verbs := []entity.Verb{{Op: entity.Subscribe, Type: replyType, Fields: []int{1, 5, 7, 9}}}
		for i, o := range [][]string{{"command", "line", "/warp x"}, {"whatif"}, {"paste", "part", "not", "dx", "1", "whatif", "1"}, {"look", "dx", "2", "dy", "1", "whatif", "1"}} {
			schema, add := &entity.Schema{Name: o[0]}, entity.Verb{Op: entity.Add, Type: int64(i + 1)}
			for pair := range slices.Chunk(o[1:], 2) {
				add.Values = append(add.Values, entity.Value{Field: len(schema.Fields), Text: pair[1]})
				schema.Fields = append(schema.Fields, entity.Field{Name: pair[0], Kind: entity.String})
			}
			verbs = append(verbs, entity.Verb{Op: entity.AddType, Type: add.Type, Schema: schema}, add)
		}
		var in, out bytes.Buffer
		g.must(entity.NewEncoder(&in).Encode(entity.Frame{Verbs: verbs}))
		g.must(g.join("bot").ServeEntity(g.ctx, &in, &out))

		var got []string
		for decoder := entity.NewDecoder(&out); ; {
			f, err := decoder.Decode()
			if err == io.EOF {
				break
			}
			g.must(err)
			for _, v := range f.Verbs {
				for _, value := range v.Values {
					got = append(got, v.Schema.Fields[value.Field].Name)
				}
			}
		}
		if want := []string{"error", "answer", "w", "w", "blueprint"}; !slices.Equal(got, want) {
			g.Errorf("the replies have %q, want %q", got, want)
		}
	})
}
