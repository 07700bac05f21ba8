package input

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"github.com/ensscan/ensscan/confusables"
	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// storedKey is a key that only index export writes.
const storedKey = "one_label"

// envelopes are the objects whose keys are about the record that holds them.
const envelopes = " data domain node registration wrappeddomain attributes result ens "

// The steps by which a JSON path fits a role less well. A whole name inside an
// envelope still beats a label outside one, and any name of the record's own beats "registrar.name".
const (
	stepsPerTier = MaxDepth + 1
	foreignSteps = 16 * stepsPerTier
)

// isAboutAnother reports a path through the parent, the resolver or an account.
func isAboutAnother(path string) bool {
	outer := strings.Split(path, ".")
	return slices.ContainsFunc(outer[:len(outer)-1], func(key string) bool {
		word := fold(key)
		return word == "parent" || strings.HasPrefix(word, "resolve") || tier(roleOwner, key) >= 0 && word != "account"
	})
}

// pathFit is [tier] for a dotted path.
func pathFit(r role, path string) int {
	keys := strings.Split(path, ".")
	last := len(keys) - 1
	if r == roleOwner && last > 0 && (keys[last] == "id" || keys[last] == "address") {
		last--
	}
	found := tier(r, keys[last])
	if found < 0 || isAboutAnother(strings.Join(keys[:last+1], ".")) {
		return -1
	}
	found = found*stepsPerTier + last
	isForeign := func(key string) bool { return !isAmong(envelopes, key) }
	if slices.ContainsFunc(keys[:last], isForeign) {
		found += foreignSteps
	}
	return found
}

// emitFamily passes on a record, then those inside it.
func (j *jsonFile) emitFamily(r *record) error {
	// An account that only holds names is no row itself.
	isHolder := r.hasChildren && !slices.ContainsFunc(r.keys, func(key string) bool {
		return pathFit(roleName, key) >= 0 || j.isChosenList(key)
	})
	if !isHolder && (!r.carriesExtras || len(r.keys) > 0) {
		if err := j.emitRecord(r); err != nil {
			return err
		}
	}
	return j.emitChildren(r)
}

func (j *jsonFile) emitChildren(r *record) error {
	children := r.children
	r.children = nil
	for _, child := range children {
		if err := j.emitFamily(child); err != nil {
			return err
		}
	}
	return nil
}

func (j *jsonFile) emitRecord(r *record) error {
	j.records++
	if len(r.keys) == 0 || !slices.Equal(r.keys, j.keys) {
		if err := j.learnKeys(r.keys); err != nil {
			return err
		}
	}
	in := fieldsOf(&j.columns, func(i int) string { return r.values[i] })
	in.name, in.present = j.nameOf(r)
	if slices.Contains(r.keys, storedKey) {
		in.owner = r.raw("owner")
		in.hash = "" // it is that of the name as the index reads it, which may be decoded Punycode
		in.stored = &Stored{Parent: r.raw("parent"), OneLabel: r.raw(storedKey) == "true", File: r.raw("file")}
		in.stored.Protection, in.stored.Ending = r.raw("protection"), r.raw("ends")
		in.stored.Row, _ = strconv.Atoi(r.raw("row"))
	}
	if len(j.Keep) > 0 {
		in.kept = j.keptOf(r.fields())
	}
	if !in.present && in.hash == "" && j.hosts && j.chosen.Name.Text == "" {
		return j.emitAll(j.records, in, hintedHosts(r.fields()))
	}
	return j.emit(j.records, in)
}

func (r *record) fields() []field {
	all := slices.Clone(r.listed)
	for i, key := range r.keys {
		all = append(all, field{key, r.values[i]})
	}
	return all
}

// hintedHosts returns the hosts of a record that lacks the key which the others have their names under.
func hintedHosts(record []field) (hosts []string) {
	hints := hinter{}
	for _, f := range record {
		if by := hints.hintIn(record, f); by >= weakHint {
			hosts = append(hosts, hostsOf(f.value, by)...)
		}
	}
	return hosts
}

// learnKeys finds the columns of a record that has other keys than the last.
func (j *jsonFile) learnKeys(keys []string) error {
	found, err := j.findColumns(keys, pathFit)
	names := found[roleName]
	switch {
	case err == nil:
	case j.names > 0 && len(names) == 0: // once names have been found, a record without one is a row without one
	case j.names > 0 && j.chosen.Name.Text != "" && j.chosen.Name.indexIn(keys) < 0:
		found[roleName] = nil
	case len(j.passed) > 0:
		return j.errorf("%w (there are also the lists %s)", err, safe.Quote(strings.Join(j.passed, ", ")))
	default:
		return j.errorf("%w", err)
	}
	isForeign := func(i int) bool { return pathFit(roleName, keys[i]) >= foreignSteps }
	if j.chosen.Name.Text == "" && len(names) > 0 && !isForeign(names[0]) {
		found[roleName] = slices.DeleteFunc(names, isForeign)
	}
	j.keys, j.columns = keys, found
	if len(found[roleName]) > 0 {
		j.hosts = j.hosts || tier(roleName, leafOf(keys[found[roleName][0]])) == linkTier
		if len(keys) > len(j.widestKeys) {
			j.widestKeys, j.widestColumns = keys, found
		}
	}
	return nil
}

// nameOf returns the first name that is not null. A label takes the place of its hash in a whole name,
// and is put under the record's parent, if that is not the default and there is no whole name.
func (j *jsonFile) nameOf(r *record) (name string, present bool) {
	for _, i := range j.columns[roleName] {
		if !r.present[i] {
			continue
		}
		value := r.raw(r.keys[i])
		isLabel := tier(roleName, leafOf(r.keys[i])) == labelTier && j.chosen.Name.Text == ""
		first, parent, _ := strings.Cut(name, ".")
		switch {
		case present && isLabel && confusables.IsLabelHash(first) && hashIs(first, value):
			return strings.TrimSuffix(value+"."+parent, "."), true
		case present:
		case isLabel:
			parent = r.raw(strings.TrimSuffix(r.keys[i], leafOf(r.keys[i])) + "parent.name")
			if parent != "" && parent != "eth" {
				value += "." + parent
			}
			return value, true
		default:
			name, present = value, true
		}
	}
	return name, present
}

func hashIs(hashedLabel, label string) bool {
	hash, ok := parseHash(strings.Trim(hashedLabel, "[]"))
	return ok && !strings.Contains(label, ".") && hashesTo(label, hash)
}

// raw returns the value of a key. ensscan's own reports give text that is not UTF-8 in a sibling key.
func (r *record) raw(key string) string {
	var value, decoded string
	for i, other := range r.keys {
		suffix, ok := strings.CutPrefix(other, key)
		switch {
		case ok && suffix == "":
			value = r.values[i]
		case ok && suffix == "_hex":
			if data, err := hex.DecodeString(r.values[i]); err == nil {
				decoded = string(data)
			}
		}
	}
	return cmp.Or(decoded, value)
}
