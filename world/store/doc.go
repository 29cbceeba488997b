// Package store keeps a world in a folder:
//
//	world.toml       the [Settings]
//	-1/chunk3.cnk    chunk (3, -1), where and as the original game keeps it
//	journal-7        changes that the chunk files may not have yet
//	history-3        who changed which cells
//	world.lock       held by the process that has the world open
//
// Most programs need two functions. [Read] opens a saved world without locking or
// changing it, even while a server runs it. [Write] saves a whole world at once.
//
// A program that keeps changing a world calls [Open], and gives changed chunks to
// [Store.Put], which returns at once. In the background the store appends what
// changed to a journal and syncs it, so a crash or a power cut loses at most the last
// half second; [Store.Durable] says how far it has got. Every so often a checkpoint
// brings the chunk files up to date and deletes the old journal. What cannot be
// written is kept in memory and tried again, and [Store.SaveError] says why.
//
// [Store.PutEdited] also saves who made the changes, and [Store.History] searches that.
//
// [FindWorlds] lists the worlds in a server's folder, which may be one that the original
// server has left, and opens each with the settings that it had there.
//
// [Backup] copies a folder of worlds into one archive, even while a server runs them, and
// [Restore] unpacks it.
package store
