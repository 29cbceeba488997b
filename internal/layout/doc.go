// Package layout has only tests. They hold the rules of the source tree that
// docs/architecture.md states: which folder may import which, what a public
// package must have, and that the docs point at things that exist.
package layout
