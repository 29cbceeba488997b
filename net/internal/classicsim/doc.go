// Package classicsim predicts the circuits of a classic server, which sends each
// chunk whole and after that only how cells look, with no step numbers.
//
// A [Predictor] is given the server's reports in order, and keeps one engine world:
//
//   - Its tracker steps that world as far as the reports go. Each reported change is
//     matched with the step that makes it, which numbers the server's steps without
//     relying on their arrival times, and keeps the parameters that are never sent.
//   - Its clock works out the server's pace and phase from when matched steps arrive.
//   - From there an [engine.Timeline] runs ahead by a round trip, with the player's
//     unconfirmed acts, to the step before which an act sent now will reach the server.
//     That is what the player sees. New reports rewind it.
//
// Where the reports and the rules disagree, the reports win. The circuit that was wrong
// is then not run ahead until its chunks have been fetched again and it has been right
// for a while. docs/reference/classic.md has the limits.
//
// The package knows no packets, and has no socket and no clock of its own.
package classicsim
