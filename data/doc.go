// Package data names the versions of the data that ensscan's tables come from.
//
// Its folder holds the pinned list of sources, the curated lists of look-alikes
// and TLD scripts, and the generator.
package data

//go:generate go run ./gen -root .. -src ../../shared/upstream
