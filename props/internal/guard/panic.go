package guard

import (
	"fmt"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

// digits is what two panics may differ in and still be the same failure.
var digits = regexp.MustCompile(`-?\b(0x[0-9a-f]+|[0-9.]+)\b`)

// Describe returns the kind of the panic being recovered, its message and the
// counter's own frames of it. The deferred function itself must call it.
func Describe(recovered any) (kind, detail, site string) {
	pcs := make([]uintptr, 16)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(3, pcs)])
	var lines []string
	for more := true; more; {
		var f runtime.Frame
		if f, more = frames.Next(); strings.Contains(f.Function, "/props/check.(*") || strings.Contains(f.Function, "/props/internal/") {
			break
		}
		if !strings.HasPrefix(f.Function, "runtime.") {
			lines = append(lines, fmt.Sprintf("%s (%s:%d)", filepath.Base(f.Function), filepath.Base(f.File), f.Line))
		}
	}
	detail = "panic: " + fmt.Sprint(recovered)
	return digits.ReplaceAllString(detail, "N"), detail, strings.Join(lines, "\n")
}
