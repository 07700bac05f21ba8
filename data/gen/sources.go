package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// maxDownload is several times the largest pinned file.
const maxDownload = 32 << 20

type source struct{ name, sha256, url string }

func parseSources(list string) ([]source, error) {
	var sources []source
	var base string
	for i, line := range strings.Split(list, "\n") {
		switch f := strings.Fields(line); {
		case len(f) == 0 || f[0][0] == '#':
		case len(f) != 3:
			return nil, fmt.Errorf("data/sources.txt:%d: want three fields, found %d", i+1, len(f))
		case f[0] == "from":
			base = f[1]
		default:
			sources = append(sources, source{f[0], f[1], base + f[2]})
		}
	}
	return sources, nil
}

// loadSources returns the verified content of each source, by name.
func loadSources(ctx context.Context, dir string, sources []source, download bool) (map[string][]byte, error) {
	files := map[string][]byte{}
	for _, s := range sources {
		path := filepath.Join(dir, s.name)
		data, err := os.ReadFile(path)
		switch {
		case errors.Is(err, fs.ErrNotExist) && download:
			data, err = s.fetch(ctx, path)
		case errors.Is(err, fs.ErrNotExist):
			err = fmt.Errorf("not in %s; add -download to fetch it", dir)
		case err == nil:
			err = s.verify(data)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.name, err)
		}
		files[s.name] = data
	}
	return files, nil
}

func (s source) verify(data []byte) error {
	if sum := fmt.Sprintf("%x", sha256.Sum256(data)); sum != s.sha256 {
		return fmt.Errorf("SHA-256 is %s, but data/sources.txt pins %s", sum, s.sha256)
	}
	return nil
}

// fetch downloads the source and, once it is verified, keeps it at path.
func (s source) fetch(ctx context.Context, path string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, s.url, nil)
	if err != nil {
		return nil, err
	}
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("GET %s: %s", s.url, resp.Status)
	}
	data, err := io.ReadAll(io.LimitReader(resp.Body, maxDownload))
	if err != nil {
		return nil, err
	}
	if err := s.verify(data); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return nil, err
	}
	if err := os.WriteFile(path+".part", data, 0o644); err != nil {
		return nil, err
	}
	return data, os.Rename(path+".part", path)
}
