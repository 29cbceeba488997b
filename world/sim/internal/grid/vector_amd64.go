//go:build !purego

package grid

import "golang.org/x/sys/cpu"

func hasVector() bool { return cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 }
