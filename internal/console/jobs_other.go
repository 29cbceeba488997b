//go:build !unix

package console

func ignoreJobSignals() {}

func inBackground(error) bool { return false }
