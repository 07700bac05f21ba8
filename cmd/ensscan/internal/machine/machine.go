// Package machine says how much memory this process could have.
package machine

import (
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
)

// Memory returns the bytes that the machine has, or those that its container allows if they are fewer.
// It is zero if that is not known.
func Memory() int64 {
	bytes := installed()
	if limit := containerLimit(os.DirFS("/")); limit > 0 && (limit < bytes || bytes == 0) {
		return limit
	}
	return bytes
}

// containerLimit returns the lowest limit of the process's control group and of those above it, or zero.
func containerLimit(root fs.FS) (lowest int64) {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // only Linux has them
	for line := range strings.Lines(string(groups)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		mount, file := "sys/fs/cgroup", "memory.max"
		if strings.Contains(controllers, "memory") { // the first version of control groups
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		for group, isLast := path.Join("/", group), false; !isLast; group = path.Dir(group) {
			text, _ := fs.ReadFile(root, path.Join(mount, group, file)) // a container sees only its own, at the top
			limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64)
			if err == nil && (lowest == 0 || limit < lowest) {
				lowest = limit
			}
			isLast = group == "/"
		}
	}
	return lowest
}
