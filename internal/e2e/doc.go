// Package e2e has only tests and benchmarks. They build px64 and drive it through
// a pseudo-terminal, as a player would:
//
//	go test ./internal/e2e
//	go test ./internal/e2e -run '^$' -bench .
package e2e
