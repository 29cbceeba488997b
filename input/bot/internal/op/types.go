package op

import (
	"slices"
	"sync"

	"github.com/px64/px64/world"
)

// typeTable holds the result of makeTypes. It cannot be a sync.OnceValue, because the
// operations that it is made from refer to it.
var typeTable struct {
	once sync.Once
	all  []Ent
}

// types returns every type entity, parents first.
func types() []Ent {
	typeTable.once.Do(func() { typeTable.all = makeTypes() })
	return typeTable.all
}

func makeTypes() (types []Ent) {
	add := func(id ID, parents []ID, help string, attrs ...Attr) {
		types = append(types, Ent{ID: id, Types: parents, Attrs: append(Attrs{{"help", String(help)}}, attrs...)})
	}
	add("entity", nil, "The root of all types.", Attr{"name", String("")}, Attr{"char", Int(0)}, Attr{"color", Int(0)})
	add("block", []ID{"entity"}, "What stands on a cell.", Attr{"param", Int(0)})
	add("solid", []ID{"entity"}, "What bars the way.")
	add("object", []ID{"entity"}, "What moves about on top of the cells.", Attr{"team", Int(0)}, Attr{"health", Int(world.FullHealth)})
	add("operation", []ID{"entity"}, "What a bot can be told to do.", Attr{"name", Delete{}}, Attr{"char", Delete{}}, Attr{"color", Delete{}})

	for _, b := range append(world.Classic.Blocks(), world.PusherHead) {
		parents := []ID{"block"}
		if b.Solid() {
			parents = append(parents, "solid")
		}
		attrs := append(Attrs{{"name", String(b.Title())}}, lookAttrs(b.DefaultLook())...)
		if b == world.Pushium {
			attrs = append(attrs, Attr{"param", Delete{}})
		}
		add(ID(b.String()), parents, b.Help(), attrs...)
	}
	for i, help := range []string{"A person or a bot.", "A player who waits to respawn.", "An object that the server moves.", "A shot in flight."} {
		kind := world.KindPlayer + world.Kind(i)
		add(ID(kind.String()), []ID{"object"}, help, lookAttrs(kind.DefaultLook(0))...)
	}
	for _, o := range operations() {
		id := ID(o.name)
		if slices.ContainsFunc(types, func(e Ent) bool { return e.ID == id }) { // there is a block named stop
			id += "_operation"
		}
		add(id, []ID{"operation"}, o.help, o.attrs...)
	}
	return types
}

// Type returns the type entity with an ID, without its instances.
func Type(id ID) (Ent, bool) {
	if i := slices.IndexFunc(types(), func(e Ent) bool { return e.ID == id }); i >= 0 {
		return types()[i], true
	}
	return Ent{}, false
}

// instances lists the types and the objects that have a type as their parent.
func instances(id ID, v world.View) (ids []ID) {
	for _, e := range types() {
		if slices.Contains(e.Types, id) {
			ids = append(ids, e.ID)
		}
	}
	for o := range v.Objects() {
		if ID(o.Kind.String()) == id && visible(o) {
			ids = append(ids, ObjectID(o.ID))
		}
	}
	return ids
}

// Get returns the value of an attribute: e's own, or else that of the first of its
// parents to have one. It is nil if there is none, or if it is deleted on the way.
func (e Ent) Get(name string) Value {
	if v := e.Attrs.Get(name); v != nil {
		if v == (Delete{}) {
			return nil
		}
		return v
	}
	for _, id := range e.Types {
		parent, _ := Type(id)
		if v := parent.Get(name); v != nil {
			return v
		}
	}
	return nil
}

func lookAttrs(l world.Look) Attrs { return Attrs{{"char", Int(l.Char)}, {"color", Int(l.Color)}} }

// CellEnt describes a cell.
func CellEnt(c Cell) Ent {
	attrs := append(lookAttrs(c.Look()), Attr{"param", Int(c.Param)})
	if c.HasPushium() {
		attrs = append(attrs, Attr{"pushium", lookAttrs(c.Pushium)})
	}
	if c.Bullet != 0 {
		attrs = append(attrs, Attr{"bullet", String(world.Dir(c.Bullet - 1).String())})
	}
	return Ent{ID: CellID(c.At), Types: []ID{ID(c.Block.String())}, Loc: &Loc{At: c.At}, Attrs: attrs}
}

// ObjectEnt describes an object.
func ObjectEnt(o Object) Ent {
	attrs := slices.Concat(Attrs{{"name", String(o.Name)}}, lookAttrs(o.Look), Attrs{{"team", Int(o.Team)}, {"health", Int(o.Health)}})
	return Ent{ID: ObjectID(o.ID), Types: []ID{ID(o.Kind.String())}, Loc: &Loc{At: o.At}, Stamp: o.Stamp, Attrs: attrs}
}

func visible(o world.Object) bool { return o.ID == world.Self || o.Flags.Has(world.Visible) }
