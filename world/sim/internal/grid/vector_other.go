//go:build !amd64 || purego

package grid

func hasVector() bool { return false }
