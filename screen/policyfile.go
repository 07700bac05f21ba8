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

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/verdict"
)

type policyFile struct {
	LowScore   *float64 `toml:"low_score"`
	FaintScore *float64 `toml:"faint_score"`
	Verdicts   map[string]string
	Causes     map[string]string
	Exempt     struct {
		Names []string
		Pairs [][]string
	}
	Protect struct {
		Lures         []string
		Kinds         map[string][]string
		Sensitivity   *string
		Sensitivities map[string]string
	}
}

// ParsePolicy reads a policy file, which is TOML. An error names the line.
func ParsePolicy(data []byte) (Policy, error) {
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	var file policyFile
	if err := toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(&file); err != nil {
		return Policy{}, placed(data, err)
	}
	policy := Policy{Verdicts: map[Code]Verdict{}, Kinds: map[string][]Kind{}, ExemptNames: file.Exempt.Names}
	if score := file.LowScore; score != nil {
		policy.LowScore = *score
		if !(*score > 0 && *score <= 1) {
			return Policy{}, atKey(data, "low_score", errors.New("it must be above 0 and at most 1"))
		}
	}
	for _, code := range slices.Sorted(maps.Keys(file.Verdicts)) {
		var given Verdict
		err := given.UnmarshalText([]byte(strings.ToLower(file.Verdicts[code])))
		err = cmp.Or(err, verdict.CheckVerdict(Code(code), given))
		if err != nil {
			return Policy{}, atKey(data, "verdicts."+code, err)
		}
		policy.Verdicts[Code(code)] = given
	}
	if err := file.readLookalikeRules(data, &policy); err != nil {
		return Policy{}, err
	}
	for i, pair := range file.Exempt.Pairs {
		if len(pair) != 2 {
			err := fmt.Errorf("pair %d must have two names, and has %d", i+1, len(pair))
			return Policy{}, atKey(data, "exempt.pairs", err)
		}
		policy.ExemptPairs = append(policy.ExemptPairs, [2]string(pair))
	}
	for _, lure := range file.Protect.Lures {
		policy.Lures = append(policy.Lures, strings.ToLower(lure))
	}
	if err := verdict.CheckLures(policy.Lures); err != nil {
		return Policy{}, atKey(data, "protect.lures", err)
	}
	for _, name := range slices.Sorted(maps.Keys(file.Protect.Kinds)) {
		var kinds []Kind
		for _, kind := range file.Protect.Kinds[name] {
			kinds = append(kinds, Kind(strings.ToLower(kind)))
		}
		if err := verdict.CheckKinds(kinds); err != nil {
			return Policy{}, atKey(data, "protect.kinds."+name, err)
		}
		policy.Kinds[name] = kinds
	}
	if err := file.readSensitivities(data, &policy); err != nil {
		return Policy{}, err
	}
	return policy, nil
}

func (file *policyFile) readSensitivities(data []byte, policy *Policy) error {
	if word := file.Protect.Sensitivity; word != nil {
		if err := policy.Sensitivity.UnmarshalText([]byte(strings.ToLower(*word))); err != nil {
			return atKey(data, "protect.sensitivity", err)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(file.Protect.Sensitivities)) {
		var given Sensitivity
		if err := given.UnmarshalText([]byte(strings.ToLower(file.Protect.Sensitivities[name]))); err != nil {
			return atKey(data, "protect.sensitivities."+name, err)
		}
		if policy.Sensitivities == nil {
			policy.Sensitivities = map[string]Sensitivity{}
		}
		policy.Sensitivities[name] = given
	}
	return nil
}

// readLookalikeRules reads the keys that let look-alikes of unprotected names pass.
func (file *policyFile) readLookalikeRules(data []byte, policy *Policy) error {
	if score := file.FaintScore; score != nil {
		if !(*score >= 0 && *score <= 1) {
			return atKey(data, "faint_score", errors.New("it must be from 0 to 1"))
		}
		policy.FaintScore = cmp.Or(*score, -1)
	}
	for _, cause := range slices.Sorted(maps.Keys(file.Causes)) {
		var given Verdict
		err := given.UnmarshalText([]byte(strings.ToLower(file.Causes[cause])))
		if err := cmp.Or(err, verdict.CheckCause(confusables.Cause(cause), given)); err != nil {
			return atKey(data, "causes."+cause, err)
		}
		if policy.Causes == nil {
			policy.Causes = map[confusables.Cause]Verdict{}
		}
		policy.Causes[confusables.Cause(cause)] = given
	}
	return nil
}
