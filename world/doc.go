// Package world has the types that the rest of px64 shares: the endless grid of cells, the
// objects that walk on it, what a player can do ([Command]) and what happens
// ([Event]). It has no clock and knows no network.
//
// The grid is cut into [Chunk]s of 64 by 64 cells. X grows eastward and Y
// southward. A [Cell] is a stack of layers: a floor, perhaps a block on it,
// perhaps pushium on that.
//
// Package sim runs the blocks, and package store keeps a world in a folder.
// Programs read a running game through a [View], and a saved one through
// [ReadChunk]:
//
//	f, err := os.Open("map/0/chunk0.cnk")
//	if err != nil {
//		log.Fatal(err)
//	}
//	defer f.Close()
//	chunk, err := world.ReadChunk(f)
//	if err != nil {
//		log.Fatal(err)
//	}
//	for at, cell := range chunk.Cells() {
//		fmt.Println(at, cell.Block)
//	}
package world
