// Command zone parses a zone file with miekg/dns, and does nothing with its records.
package main

import (
	"log"
	"os"

	"github.com/miekg/dns"
)

func main() {
	file, err := os.Open(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	parser := dns.NewZoneParser(file, "", "")
	for more := true; more; {
		_, more = parser.Next()
	}
	if err := parser.Err(); err != nil {
		log.Fatal(err)
	}
}
