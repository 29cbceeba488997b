module github.com/px64/px64/world/sim/internal/avx2gen

go 1.26.0

require (
	github.com/mmcloughlin/avo v0.6.0
	github.com/px64/px64 v0.0.0
)

require (
	github.com/klauspost/compress v1.20.5 // indirect
	golang.org/x/mod v0.43.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/sys v0.50.0 // indirect
	golang.org/x/tools v0.53.0 // indirect
)

replace github.com/px64/px64 => ../../../..
