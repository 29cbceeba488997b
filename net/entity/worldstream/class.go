package worldstream

import (
	"fmt"
	"slices"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/entity"
)

// A class is one type of entity, and how it maps to the Go value T.
type class[T any] struct {
	schema entity.Schema
	// diff returns the values that turn before into after.
	diff func(before, after *T) []entity.Value
	// set applies a value, whose field is one of this schema's.
	set func(*T, entity.Value) error
}

// A property is one field of T.
type property[T any] struct {
	entity.Field
	get func(*T) entity.Value
	set func(*T, entity.Value)
}

func newClass[T any](name string, properties ...property[T]) *class[T] {
	c := &class[T]{schema: entity.Schema{Name: name}}
	for _, p := range properties {
		c.schema.Fields = append(c.schema.Fields, p.Field)
	}
	c.diff = func(before, after *T) (values []entity.Value) {
		for i, p := range properties {
			if v := p.get(after); v != p.get(before) {
				v.Field = i
				values = append(values, v)
			}
		}
		return values
	}
	c.set = func(t *T, v entity.Value) error {
		properties[v.Field].set(t, v)
		return nil
	}
	return c
}

func intProperty[T any, N ~int | ~int64 | ~uint8 | ~uint16](name string, at func(*T) *N) property[T] {
	return property[T]{
		entity.Field{Name: name, Kind: entity.Int},
		func(t *T) entity.Value { return entity.Value{Int: int64(*at(t))} },
		func(t *T, v entity.Value) { *at(t) = N(v.Int) },
	}
}

func boolProperty[T any](name string, at func(*T) *bool) property[T] {
	return property[T]{
		entity.Field{Name: name, Kind: entity.Int},
		func(t *T) (v entity.Value) {
			if *at(t) {
				v.Int = 1
			}
			return v
		},
		func(t *T, v entity.Value) { *at(t) = v.Int != 0 },
	}
}

func textProperty[T any, S ~string](name string, at func(*T) *S) property[T] {
	return property[T]{
		entity.Field{Name: name, Kind: entity.String},
		func(t *T) entity.Value { return entity.Value{Text: string(*at(t))} },
		func(t *T, v entity.Value) { *at(t) = S(text.Clean(v.Text)) },
	}
}

// A binding gives, for each field of a stream's schema, the field of ours with
// the same name and kind, or -1.
type binding []int

func (c *class[T]) bind(theirs *entity.Schema) binding {
	b := make(binding, len(theirs.Fields))
	for i, f := range theirs.Fields {
		b[i] = slices.Index(c.schema.Fields, f)
	}
	return b
}

// apply sets the fields of t that this version knows.
func (c *class[T]) apply(t *T, b binding, values []entity.Value) error {
	for _, v := range values {
		if v.Field < 0 || v.Field >= len(b) {
			return fmt.Errorf("%q has no field %d", c.schema.Name, v.Field)
		}
		if v.Field = b[v.Field]; v.Field < 0 {
			continue
		}
		if err := c.set(t, v); err != nil {
			return err
		}
	}
	return nil
}
