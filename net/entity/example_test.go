package entity_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/px64/px64/net/entity"
)

// A sender describes a type, adds an entity of it and updates that. The receiver
// needs no prior knowledge of the type.
func Example() {
	var stream bytes.Buffer
	lamp := &entity.Schema{Name: "lamp", Fields: []entity.Field{{Name: "watts", Kind: entity.Int}}}
	err := entity.NewEncoder(&stream).Encode(entity.Frame{Verbs: []entity.Verb{
		{Op: entity.AddType, Type: 1, Schema: lamp},
		{Op: entity.Add, Type: 1, Entity: 7, Values: []entity.Value{{Field: 0, Int: 40}}},
		{Op: entity.Update, Entity: 7, Values: []entity.Value{{Field: 0, Int: 60}}},
	}})
	if err != nil {
		log.Fatal(err)
	}

	frame, err := entity.NewDecoder(&stream).Decode()
	if err != nil {
		log.Fatal(err)
	}
	for _, verb := range frame.Verbs {
		for _, value := range verb.Values {
			fmt.Println(verb.Schema.Name, verb.Entity, verb.Schema.Fields[value.Field].Name, value.Int)
		}
	}
	// Output:
	// lamp 7 watts 40
	// lamp 7 watts 60
}
