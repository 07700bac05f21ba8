package screen

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

type policyFile struct {
	LowScore *float64 `toml:"low_score"`
	Verdicts map[string]string
	Exempt   struct {
		Names []string
		Pairs [][]string
	}
	Protect struct {
		Lures []string
		Kinds map[string][]string
	}
}

// ParsePolicy reads a policy file, which is TOML. An error names the line.
func ParsePolicy(data []byte) (Policy, error) {
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	var file policyFile
	if err := toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(&file); err != nil {
		return Policy{}, placed(err)
	}
	policy := Policy{Verdicts: map[Code]Verdict{}, Kinds: map[string][]Kind{}, ExemptNames: file.Exempt.Names}
	if score := file.LowScore; score != nil {
		policy.LowScore = *score
		if !(*score > 0 && *score <= 1) {
			return Policy{}, atKey(data, "low_score", errors.New("it must be above 0 and at most 1"))
		}
	}
	for _, code := range slices.Sorted(maps.Keys(file.Verdicts)) {
		var verdict Verdict
		err := verdict.UnmarshalText([]byte(file.Verdicts[code]))
		err = cmp.Or(err, checkVerdict(Code(code), verdict))
		if err != nil {
			return Policy{}, atKey(data, "verdicts."+code, err)
		}
		policy.Verdicts[Code(code)] = verdict
	}
	for i, pair := range file.Exempt.Pairs {
		if len(pair) != 2 {
			return Policy{}, atKey(
				data,
				"exempt.pairs",
				fmt.Errorf("pair %d must have two names, and has %d", i+1, len(pair)),
			)
		}
		policy.ExemptPairs = append(policy.ExemptPairs, [2]string(pair))
	}
	for _, lure := range file.Protect.Lures {
		policy.Lures = append(policy.Lures, strings.ToLower(lure))
	}
	if err := checkLures(policy.Lures); err != nil {
		return Policy{}, atKey(data, "protect.lures", err)
	}
	for _, name := range slices.Sorted(maps.Keys(file.Protect.Kinds)) {
		var kinds []Kind
		for _, kind := range file.Protect.Kinds[name] {
			kinds = append(kinds, Kind(strings.ToLower(kind)))
		}
		if err := checkKinds(kinds); err != nil {
			return Policy{}, atKey(data, "protect.kinds."+name, err)
		}
		policy.Kinds[name] = kinds
	}
	return policy, nil
}

func placed(err error) error {
	if strict, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, column := strict.Errors[0].Position()
		return fmt.Errorf(
			"line %d, column %d: unknown key %+q; a policy has low_score, [verdicts], [exempt] with names and pairs, "+
				"and [protect] with lures and kinds",
			line,
			column,
			strings.Join(strict.Errors[0].Key(), "."),
		)
	}
	if decode, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column := decode.Position()
		return fmt.Errorf("line %d, column %d: %w", line, column, err)
	}
	return err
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
