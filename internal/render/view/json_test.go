package view

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/ensscan/ensscan/internal/render/sheet"
	"github.com/ensscan/ensscan/internal/testenv"
)

// fill sets every field, or now and then leaves one zero, so that a field which AppendJSON lacks is noticed.
func fill(v reflect.Value, random *rand.Rand, texts []string) {
	skip := random.IntN(4) == 0
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if v.Field(i).CanSet() {
				fill(v.Field(i), random, texts)
			}
		}
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), random.IntN(3), 3))
		for i := range v.Len() {
			fill(v.Index(i), random, texts)
		}
	case skip:
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), random, texts)
	case kind == reflect.String:
		v.SetString(texts[random.IntN(len(texts))] + string(rune(random.IntN(0x100))))
	case kind == reflect.Map:
		key, value := texts[random.IntN(len(texts))], texts[random.IntN(len(texts))]
		v.Set(reflect.ValueOf(map[string]string{key: value, "issuer": ""}))
	case kind == reflect.Bool:
		v.SetBool(true)
	case kind == reflect.Float64:
		v.SetFloat(float64(random.IntN(1001)) / 1000)
	default:
		v.SetInt(random.Int64N(1000))
	}
}

func requireSameJSON[Fast, Tagged any](t *testing.T, convert func(Tagged) Fast) {
	random := rand.New(rand.NewPCG(1, 2))
	texts := append(slices.Collect(testenv.Names(3, 500)), "\u2028\ufffd\xff</script>&")
	for range 300 {
		var record Tagged
		fill(reflect.ValueOf(&record).Elem(), random, texts)
		want, err := sheet.AppendJSON(nil, record)
		testenv.Must(t, err)
		if got, _ := sheet.AppendJSON(nil, convert(record)); string(got) != string(want) {
			t.Fatalf("got  %s\nwant %s", got, want)
		}
	}
}

func TestOwnJSONIsThatOfTheTags(t *testing.T) {
	type taggedCheck Check
	requireSameJSON(t, func(c taggedCheck) Check { return Check(c) })
	requireSameJSON(t, func(g Group) FastGroup { return FastGroup(g) })
	requireSameJSON(t, func(f Flagged) FastFlagged { return FastFlagged(f) })
}
