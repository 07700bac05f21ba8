module github.com/ensscan/ensscan/bench

go 1.26.0

require (
	github.com/cespare/xxhash/v2 v2.3.0
	github.com/ensscan/ensscan v0.0.0
	github.com/miekg/dns v1.1.73
	github.com/mtibben/confusables v0.0.0-20210201002637-9d1b0723b659
	golang.org/x/net v0.64.0
)

require (
	github.com/pelletier/go-toml/v2 v2.4.3 // indirect
	golang.org/x/crypto v0.60.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/sys v0.50.0 // indirect
	golang.org/x/text v0.44.0 // indirect
)

replace github.com/ensscan/ensscan => ../
