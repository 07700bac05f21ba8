package input

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ensscan/ensscan/internal/store"
	"github.com/ensscan/ensscan/internal/unicode/safe"
)

// feed reads JSON by what it holds, wherever that is. A record is an object at the top or in an array. Its fields are
// the scalars in it, in its objects and in their arrays. A path leaves arrays out, as "Event.Attribute.value" does.
//
// A record's names are the hosts in its fields that have a hint. If it has none, they are those in any other field.
// Among suspects, the hosts [aside] from those are read too.
type feed struct {
	*file
	scanner
	hints   hinter
	records int
	// hasHinted is true once a hinted host has been met in the outermost record in hand.
	hasHinted bool
	// seen has each path that holds hosts or was chosen.
	seen map[string]*pathUse

	// keys are those of the last record that had a name of its own, and roles what they hold.
	keys  []string
	roles columns
	// wasFound marks the chosen columns that some record has had.
	wasFound [roles]bool
	// outer has the records that the one in hand is inside.
	outer []*feedRecord
}

// pathUse is what became of a path.
type pathUse struct {
	example string
	isRead  bool
}

// feedRecord is the fields of a record that have not been passed on yet.
type feedRecord struct {
	fields []field
	size   int
	// isHolder is true if it has records in it, or some of its names have been passed on.
	isHolder bool
	// inner has the fields to keep of the records in it.
	inner []field
}

func (f *file) newFeed(s scanner) *feed {
	return &feed{file: f, scanner: s, hints: hinter{}, seen: map[string]*pathUse{}}
}

func (d *feed) parse() error {
	d.hosts = d.chosen.Name.Text == ""
	if err := d.values(func(byte) error { return d.top() }); err != nil {
		return err
	}
	read, unread := d.paths(true), d.paths(false)
	switch {
	case len(read) == 0 && d.chosen.Name.Text != "":
		return fmt.Errorf("there is no key %s%s", safe.Quote(d.chosen.Name.Text), d.candidates(unread))
	case len(read) == 0:
		return fmt.Errorf("no key clearly holds names%s", d.candidates(unread))
	}
	for _, c := range d.chosen.list() {
		if c.role != roleName && c.Text != "" && !c.Shared && !d.wasFound[c.role] {
			return fmt.Errorf("no record with a name has the key %s, which %s names", safe.Quote(c.Text), c.flag)
		}
	}
	d.say("read names from %s", quoteAll(read))
	if len(unread) > 0 && d.chosen.Name.Text == "" {
		d.say("there are also hosts in %s, which were not read (--column chooses a key)", quoteAll(unread))
	}
	return nil
}

func (d *feed) paths(isRead bool) []string {
	paths := slices.Sorted(maps.Keys(d.seen))
	return slices.DeleteFunc(paths, func(path string) bool { return d.seen[path].isRead != isRead })
}

func quoteAll(paths []string) string {
	quoted := make([]string, len(paths))
	for i, path := range paths {
		quoted[i] = quotePath(path)
	}
	return strings.Join(quoted, ", ")
}

// quotePath does not shorten, since the user may have to give the path to --column.
func quotePath(path string) string { return `"` + safe.Short(path, 256) + `"` }

func (d *feed) candidates(paths []string) string {
	examples := make([]field, len(paths))
	for i, path := range paths {
		examples[i] = field{path, d.seen[path].example}
	}
	return candidatesText(examples)
}

// candidatesText ends a message with the places that could hold the names, and an example of each.
func candidatesText(examples []field) string {
	if len(examples) == 0 {
		return "; choose one with --column"
	}
	var list []string
	for _, e := range examples {
		list = append(list, quotePath(e.path)+" (as in "+safe.Quote(e.value)+")")
	}
	return "; there are hosts in " + strings.Join(list, ", ") + "; choose one with --column"
}

// top reads a value at the top of the file, or in an array there.
func (d *feed) top() error {
	c, err := d.next()
	if c == '[' {
		return d.array(d.top)
	}
	d.hasHinted = false
	if err != nil {
		return err
	}
	return d.record("")
}

func (d *feed) record(path string) error {
	var r feedRecord
	if err := d.gather(&r, path, false); err != nil {
		return err
	}
	return d.emitRecord(&r)
}

// gather adds a value to a record.
func (d *feed) gather(r *feedRecord, path string, inArray bool) error {
	c, err := d.next()
	switch {
	case err != nil:
		return err
	case c == '[' && path == "errors":
		return d.array(func() error { return d.errorf("%w", errReported) })
	case c == '[':
		return d.array(func() error { return d.gather(r, path, true) })
	case c == '{' && inArray:
		r.isHolder = true
		d.outer = append(d.outer, r)
		defer func() { d.outer = d.outer[:len(d.outer)-1] }()
		return d.record(path)
	case c == '{':
		return d.object(func(key string) error { return d.gather(r, strings.TrimPrefix(path+"."+key, "."), false) })
	}
	value, present, err := d.scalar()
	if errors.Is(err, errNameTooLong) && path != "" && d.hints.of(path).hint < weakHint && !d.isChosen(path) {
		return d.skipText() // such as an attachment
	}
	if err != nil || !present {
		return err
	}
	return d.add(r, field{path, value})
}

// add passes on a huge record in parts, since one array may be the whole feed.
func (d *feed) add(r *feedRecord, f field) error {
	const maxFields = 1024
	r.fields, r.size = append(r.fields, f), r.size+len(f.path)+len(f.value)
	if len(r.fields) < maxFields && r.size < maxRow {
		return nil
	}
	r.isHolder = true
	err := d.emitRecord(r)
	r.fields, r.size = r.fields[:0], 0
	return err
}

func (d *feed) isChosen(path string) bool { return d.chosen.Name.isPath(path) }

// isListed reports a field under the key that the file lists its names by.
func (d *feed) isListed(f field) bool {
	isUnderKey := d.nameKey != "" && (f.path == d.nameKey || strings.HasSuffix(f.path, "."+d.nameKey))
	return isUnderKey && f.value != "" && !isIP(f.value)
}

// pick returns the fields of a record that hold its names, with one name or link as the value of each.
func (d *feed) pick(record []field) ([]field, error) {
	var byHint [strongHint + 1][]field
	var chosen, aside []field
	for _, f := range record {
		isChosen := d.isChosen(f.path) && d.hints.typeHint(record, f) != ofAnother
		isListed := d.isListed(f)
		if !isChosen && !isListed && !strings.ContainsAny(f.value, ".\u3002") {
			continue
		}
		by := d.hints.hintIn(record, f)
		hosts := hostsOf(f.value, by)
		switch {
		case isListed && by != ofAnother:
			by, hosts = strongHint, d.namesIn(f.value)
		case hosts == nil && !d.WholeNames && strings.HasSuffix(f.value, ".eth"):
			hosts = []string{f.value}
		}
		if isChosen && hosts == nil && !isIP(f.value) {
			chosen = append(chosen, f)
		}
		for _, host := range hosts {
			d.see(field{f.path, host}, false)
			byHint[min(by, weakHint)] = append(byHint[min(by, weakHint)], field{f.path, host})
			if by == noHint && d.readsAside() && d.hints.of(f.path).aside.takes(host) && !d.isKept(f.path) {
				aside = append(aside, field{f.path, host})
			}
			if isChosen {
				chosen, d.hosts = append(chosen, field{f.path, host}), true
			}
		}
	}
	switch hinted := byHint[weakHint]; {
	case d.chosen.Name.Text != "":
		return chosen, nil
	case hinted != nil || d.hasHinted:
		d.hasHinted = true
		return append(hinted, aside...), nil
	}
	return byHint[noHint], d.checkClear(byHint[noHint])
}

// checkClear refuses a file whose first hosts are under several keys, none of which has a hint.
func (d *feed) checkClear(found []field) error {
	isRepeat := func(a, b field) bool { return a.path == b.path || a.value == b.value }
	examples := slices.CompactFunc(slices.Clone(found), isRepeat)
	if d.names > 0 || len(examples) < 2 {
		return nil
	}
	return d.errorf("%w%s", errUnclear, candidatesText(examples))
}

var errUnclear = errors.New("cannot tell which key holds the names")

func (d *feed) see(f field, isRead bool) {
	const maxUnread = 20
	use := d.seen[f.path]
	if use == nil && (len(d.seen) < maxUnread || isRead && len(d.seen) < 2*maxUnread) {
		use = &pathUse{example: f.value}
		d.seen[f.path] = use
	}
	if use != nil && isRead {
		use.isRead = true
	}
}

func (d *feed) emitRecord(r *feedRecord) error {
	picked, err := d.pick(r.fields)
	if picked == nil {
		d.handOut(r)
	}
	if err != nil || picked == nil && r.isHolder {
		return err
	}
	d.records++
	names := make([]string, len(picked))
	for i, f := range picked {
		d.see(f, true)
		names[i] = f.value
	}
	var in fields
	if picked != nil {
		in = d.factsOf(r.fields, picked[0].path)
		in.kept = d.keptAround(r)
	}
	return d.emitAll(d.records, in, names)
}

// handOut gives the fields to keep of a record with no name to the record that it is in.
func (d *feed) handOut(r *feedRecord) {
	const maxInner = 1024
	if len(d.Keep) == 0 || len(d.outer) == 0 {
		return
	}
	outer := d.outer[len(d.outer)-1]
	for _, f := range slices.Concat(r.fields, r.inner) {
		if d.isKept(f.path) && len(outer.inner) < maxInner {
			outer.inner = append(outer.inner, f)
		}
	}
}

// keptAround returns the fields to keep of a record, of those in it, and of those around it that have been read so far.
func (d *feed) keptAround(r *feedRecord) *store.Kept {
	return d.kept(func(i int) (string, bool) {
		text, found := d.keptValue(i, slices.Concat(r.fields, r.inner))
		for at := len(d.outer) - 1; !found && at >= 0; at-- {
			text, found = d.keptValue(i, d.outer[at].fields)
		}
		return text, found
	})
}

// factsOf returns what a record says beside its names. Its owner and dates count only if it is a registry's row,
// with a name under a key of its own. Those of a log or of an indicator are not those of a registration.
func (d *feed) factsOf(record []field, namePath string) fields {
	var in fields
	isRow := tier(roleName, leafOf(namePath)) == 0 && pathFit(roleName, leafOf(namePath)) == 0
	if isRow || d.chosen.Owner.Text != "" || d.chosen.Date.Text != "" {
		prefix := strings.TrimSuffix(namePath, leafOf(namePath))
		isOutside := func(f field) bool { return isRow && !strings.HasPrefix(f.path, prefix) }
		own := slices.DeleteFunc(slices.Clone(record), isOutside)
		d.learnRoles(own, prefix)
		in = fieldsOf(&d.roles, func(i int) string { return own[i].value })
		in.tld, in.hash = "", ""
	}
	return in
}

func (d *feed) learnRoles(record []field, prefix string) {
	keys := make([]string, len(record))
	for i, f := range record {
		keys[i] = f.path
	}
	if slices.Equal(keys, d.keys) {
		return
	}
	fits := func(r role, path string) int { return pathFit(r, strings.TrimPrefix(path, prefix)) }
	d.keys, d.roles = keys, rolesOf(keys, fits)
	for _, c := range d.chosen.list() {
		if at := c.indexIn(keys); c.Text != "" && at >= 0 {
			d.roles[c.role], d.wasFound[c.role] = []int{at}, true
		}
	}
}
