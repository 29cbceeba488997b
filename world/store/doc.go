// Package store keeps a world in a folder, so that a crash or a power cut loses
// at most the last half second.
//
//	world.toml       the [Settings]
//	-1/chunk3.cnk    chunk (3, -1), where and as the original game keeps it
//	journal-7        changes that the chunk files may not have yet
//	world.lock       held by the process that has the world open
//
// A server calls [Open], hands over changed chunks with [Store.Put], and carries
// on. In the background the store appends what changed to a journal and syncs
// it, which is when [Store.Durable] advances. Now and then a checkpoint starts a
// new journal, replaces the chunk files by atomic rename, and deletes the old
// journal. Whatever fails is kept in memory, reported, and tried again.
//
// Tools that only look use [Read], which writes nothing, and [Write] saves a
// whole world at once.
package store
