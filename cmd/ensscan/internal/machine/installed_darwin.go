package machine

import "golang.org/x/sys/unix"

func installed() int64 {
	bytes, _ := unix.SysctlUint64("hw.memsize") // zero says that it is not known
	return int64(bytes)
}
