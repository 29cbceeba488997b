//go:build !purego

#include "textflag.h"

// func prefetch(row *Row)
TEXT ·prefetch(SB), NOSPLIT, $0-8
	MOVQ       row+0(FP), AX
	PREFETCHT1 0(AX)
	PREFETCHT1 64(AX)
	PREFETCHT1 128(AX)
	PREFETCHT1 192(AX)
	PREFETCHT1 256(AX)
	PREFETCHT1 320(AX)
	RET
