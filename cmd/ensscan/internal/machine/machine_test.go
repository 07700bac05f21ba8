package machine

import (
	"testing"
	"testing/fstest"
)

func TestContainerLimit(t *testing.T) {
	const groups, top = "proc/self/cgroup", "sys/fs/cgroup/"
	for want, files := range map[int64]map[string]string{
		0:   {groups: "0::/\n", top + "memory.max": "max\n"},
		100: {groups: "0::/\n", top + "memory.max": "100\n"},
		200: {groups: "0::/a/b\n", top + "a/b/memory.max": "900\n", top + "a/memory.max": "200\n"},
		300: {groups: "5:cpu:/x\n4:memory:/docker/x\n", top + "memory/memory.limit_in_bytes": "300\n"},
	} {
		root := fstest.MapFS{}
		for path, text := range files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := containerLimit(root); got != want {
			t.Errorf("%q: got %d", files, got)
		}
	}
}
