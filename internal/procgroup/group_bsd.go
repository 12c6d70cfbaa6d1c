//go:build unix && !linux

package procgroup

import "syscall"

// dieWithParent has no portable form. If fehcheck is killed, the program sees the end of its input.
func dieWithParent(*syscall.SysProcAttr) {}
