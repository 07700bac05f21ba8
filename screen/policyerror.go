package screen

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

const knownKeys = "a policy has low_score, faint_score, [verdicts], [causes], [exempt] with names and pairs, " +
	"and [protect] with sensitivity, sensitivities, lures and kinds"

func placed(data []byte, err error) error {
	if strict, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, column := strict.Errors[0].Position()
		key := strings.Join(strict.Errors[0].Key(), ".")
		return fmt.Errorf("line %d, column %d: unknown key %+q; %s", line, column, key, knownKeys)
	}
	if decode, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column := decode.Position()
		key := keyAt(data, line)
		isWellFormed := toml.Unmarshal(data, &struct{}{}) == nil
		if takes := whatItTakes(key); isWellFormed && takes != "" {
			return fmt.Errorf("line %d, column %d: %s takes %s", line, column, key, takes)
		}
		if isWellFormed {
			return fmt.Errorf("line %d, column %d: the value has the wrong type", line, column)
		}
		problem := strings.TrimPrefix(err.Error(), "toml: ")
		return fmt.Errorf("line %d, column %d: %s%s", line, column, problem, hint(key))
	}
	if toml.Unmarshal(data, &struct{}{}) == nil { // the decoder's words would name a Go type
		return errors.New("a table is written as a list, or a value as a table; docs/screening.md shows a policy")
	}
	return err
}

func hint(key string) string {
	if takes := whatItTakes(key); takes != "" {
		return "; " + key + " takes " + takes
	}
	return ""
}

// takes describes each key's value. A key that ends in a dot stands for all those under it.
var takes = [][2]string{
	{"low_score", "a number, as in 0.6"},
	{"faint_score", "a number, as in 0.6"},
	{"verdicts.", `"allow", "review" or "block", in quotes`},
	{"causes.", `"allow", "review" or "block", in quotes`},
	{"exempt.names", `a list of names in quotes, as in ["vvallet"]`},
	{"exempt.pairs", `a list of pairs, as in [["mail", "mall"]]`},
	{"protect.lures", `a list of words in quotes, as in ["konto"]`},
	{"protect.kinds.", `a list of kinds in quotes, as in ["lookalike", "typo"]`},
	{"protect.kinds", `a table, as in [protect.kinds] and then "harbor.com" = ["lookalike"]`},
	{"protect.sensitivities.", `"low", "normal" or "high", in quotes`},
	{"protect.sensitivities", `a table, as in [protect.sensitivities] and then "harbor.com" = "low"`},
	{"protect.sensitivity", `"low", "normal" or "high", in quotes`},
	{"verdicts", `a table, as in [verdicts] and then lookalike = "block"`},
	{"causes", `a table, as in [causes] and then accent = "allow"`},
	{"exempt", "a table with names and pairs, under [exempt]"},
	{"protect", "a table with sensitivity, sensitivities, lures and kinds, under [protect]"},
}

func whatItTakes(key string) string {
	for _, row := range takes {
		if strings.HasPrefix(strings.ToLower(key), row[0]) {
			return row[1]
		}
	}
	return ""
}

// keyAt returns the dotted key whose value is on a line, from 1.
func keyAt(data []byte, line int) string {
	var table, key string
	lines := strings.Split(string(data), "\n")
	for _, text := range lines[:min(line, len(lines))] {
		text = strings.TrimSpace(text)
		name, _, isAssignment := strings.Cut(text, "=")
		header, _, _ := strings.Cut(strings.TrimLeft(text, "["), "]")
		switch {
		case strings.HasPrefix(text, "#"):
		case isAssignment:
			key = strings.Trim(name, " \t\"'")
		case strings.HasPrefix(text, "[") && whatItTakes(header) != "":
			table, key = header, ""
		}
	}
	return strings.Trim(table+"."+key, ".")
}

// atKey places an error at the line that sets the last part of a dotted key.
func atKey(data []byte, key string, err error) error {
	for i, line := range strings.Split(string(data), "\n") {
		name, _, ok := strings.Cut(line, "=")
		name = strings.Trim(name, " \t\"'")
		if ok && name != "" && strings.HasSuffix("."+key, "."+name) {
			return fmt.Errorf("line %d: %s: %w", i+1, key, err)
		}
	}
	return fmt.Errorf("%s: %w", key, err)
}
