//go:build !amd64 || purego

package grid

func prefetch(*Row) {}
