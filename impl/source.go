package impl

import "embed"

// Source holds the source of the counters as compiled, so that a certificate
// can name the code it certifies. The linker drops it from programs that only
// count.
//
//go:embed *.go */*.go
var Source embed.FS
