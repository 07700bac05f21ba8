package input

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// patience is how long a pipe has to be silent to count as slow. A fast producer's own pauses are shorter.
const patience = 10 * time.Millisecond

// pipe reads a source that may be slow, and can tell when it is about to wait.
type pipe struct {
	chunks  chan chunk
	stopped chan struct{}
	next    chunk
	// beforeWaiting is called when the source has been silent for a moment. An error from it ends the reading.
	beforeWaiting func() error
}

type chunk struct {
	data []byte
	err  error
}

func newPipe(source io.Reader, beforeWaiting func() error) *pipe {
	p := &pipe{chunks: make(chan chunk), stopped: make(chan struct{}), beforeWaiting: beforeWaiting}
	go func() {
		// The channel has no buffer, so one of these is free again once the other has been taken.
		buffers := [2][]byte{make([]byte, sampleSize), make([]byte, sampleSize)}
		for turn := 0; ; turn = 1 - turn {
			n, err := source.Read(buffers[turn])
			select {
			case p.chunks <- chunk{buffers[turn][:n], err}:
			case <-p.stopped:
				return
			}
			if err != nil {
				return
			}
		}
	}()
	return p
}

func (p *pipe) close() { close(p.stopped) }

// ready reports whether a Read would return within a moment.
func (p *pipe) ready() bool {
	if len(p.next.data) > 0 || p.next.err != nil {
		return true
	}
	select {
	case p.next = <-p.chunks:
		return true
	case <-time.After(patience):
		return false
	}
}

func (p *pipe) Read(buffer []byte) (int, error) {
	if !p.ready() {
		if err := p.beforeWaiting(); err != nil {
			return 0, err
		}
		p.next = <-p.chunks
	}
	n := copy(buffer, p.next.data)
	p.next.data = p.next.data[n:]
	if len(p.next.data) > 0 {
		return n, nil
	}
	return n, p.next.err
}

// sampleLive is sample for a pipe: once that is slow, a start that settles the format is sample enough.
func (c *content) sampleLive() ([]byte, bool) {
	for {
		data, _ := c.Peek(c.Buffered())
		c.cutShort = len(data) < sampleSize && c.settles(data) && (c.cutShort || !c.live.ready())
		if c.cutShort || len(data) == sampleSize {
			return data, false
		}
		if data, err := c.Peek(len(data) + 1); err != nil {
			return data, errors.Is(err, io.EOF)
		}
	}
}

// settlesFormat reports whole lines that are JSON objects, that start with a line that can only be a name, or that have
// come to a row of data. Any other start may be a title, a header or a comment, and waits for the rows that show which.
func (f *file) settlesFormat(start []byte) bool {
	line, _, whole := bytes.Cut(start, []byte("\n"))
	line = bytes.TrimSuffix(line, []byte("\r"))
	switch {
	case !whole || len(line) == 0 || !utf8.Valid(line) || bytes.IndexByte(start, 0) >= 0:
		return false
	case f.Format == Lines || f.Format == JSONLines || f.Format.isHostList():
		return true
	case line[0] == '{' && line[len(line)-1] == '}':
		return true
	case f.Format == JSON || f.Format == Zone || f.Format == XLSX || isZip(line):
		return false
	case !looksJSON(start, "") && !looksLikeZone(start) && f.reachesData(start):
		return true
	case f.Format != Auto && f.Format != "":
		return false
	}
	hasSyntax := bytes.ContainsAny(line, " \t,;|\"#!{") || line[0] == '[' || line[0] == '$'
	return !hasSyntax && !isNameHeader(string(line), f.chosen.Name.Text)
}

// reachesData reports whole lines of which the last has a host, or follows a header for names.
func (f *file) reachesData(start []byte) bool {
	lines := strings.Split(strings.TrimSpace(string(start[:bytes.LastIndexByte(start, '\n')])), "\n")
	last := lines[len(lines)-1]
	isSeparator := func(r rune) bool { return strings.ContainsRune(",;|\t\r\"", r) }
	headsNames := func(cell string) bool { return isNameHeader(cell, f.chosen.Name.Text) }
	followsHeader := len(lines) > 1 && slices.ContainsFunc(strings.FieldsFunc(lines[0], isSeparator), headsNames)
	hasHost := hostsInLog(strings.Join(strings.FieldsFunc(last, isSeparator), " ")) != nil || resolverSetting(last) != nil
	return !isComment(last) && (hasHost || followsHeader)
}
