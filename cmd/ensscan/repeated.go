package main

import (
	"encoding/csv"
	"strings"
)

// repeated is a flag that may be given several times. It stands in for pflag's StringArray, which takes a 4 KiB buffer
// to print its empty default. One for each such flag of each command would be a tenth of the start-up.
type repeated []string

func (r *repeated) String() string { return strings.Join(*r, ",") }
func (r *repeated) Type() string   { return "LIST" }

func (r *repeated) Set(value string) error {
	*r = append(*r, value)
	return nil
}

// commaList is the same for pflag's StringSlice: each value is a row of CSV.
type commaList struct{ *repeated }

func (l commaList) Set(row string) error {
	if row == "" {
		return nil
	}
	values, err := csv.NewReader(strings.NewReader(row)).Read()
	*l.repeated = append(*l.repeated, values...)
	return err
}
