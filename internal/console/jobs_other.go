//go:build !unix

package console

func surviveJobControl() {}

func inBackground(error) bool { return false }
