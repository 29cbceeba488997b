// Package history describes who changed the cells of a world, and works out how to undo that.
//
// A world's history is a list of [Edit] values, which a [Reader] searches. Package store
// keeps one on disk, and a [List] is one in memory. [PlanRollback] says what each cell must
// become to undo one player's edits, and [PlanRestore] how to take that back. A server
// carries out the [Plan], and adds what it did to the history as further edits.
package history
