module github.com/ensscan/ensscan/data/measure

go 1.26.0

require (
	github.com/ensscan/ensscan v0.0.0
	github.com/go-text/typesetting v0.3.5
	golang.org/x/image v0.48.0
	golang.org/x/text v0.44.0
)

require (
	github.com/cespare/xxhash/v2 v2.3.0 // indirect
	golang.org/x/crypto v0.60.0 // indirect
	golang.org/x/sys v0.50.0 // indirect
)

replace github.com/ensscan/ensscan => ../..
