package audit

import (
	"reflect"
	"strconv"
	"testing"
	"time"
	"unsafe"

	"github.com/ensscan/ensscan/internal/spill"
)

// fill gives every field that can be reached from a value, exported or not, a value of its own.
func fill(t *testing.T, v reflect.Value, next *int) {
	v = reflect.NewAt(v.Type(), unsafe.Pointer(v.UnsafeAddr())).Elem()
	*next++
	switch kind := v.Kind(); {
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.Unix(int64(*next), 5).UTC()))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			fill(t, v.Field(i), next)
		}
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(t, v.Elem(), next)
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fill(t, v.Index(0), next)
		fill(t, v.Index(1), next)
	case kind == reflect.String:
		v.SetString(strconv.Itoa(*next))
	case kind == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(int64(*next))
	case v.CanUint():
		v.SetUint(uint64(*next%255 + 1))
	case v.CanFloat():
		v.SetFloat(float64(*next) / 7)
	default:
		t.Fatalf("a %v cannot be kept on disk", v.Type())
	}
}

func roundTrip[T any](t *testing.T, code func(*spill.Coder, *T)) {
	var want, got T
	fill(t, reflect.ValueOf(&want).Elem(), new(int))
	var out spill.Coder
	code(&out, &want)
	in := spill.Reading(string(out.Out))
	code(in, &got)
	if !in.AtEnd() || !reflect.DeepEqual(got, want) {
		t.Errorf("a field of %T is lost on disk:\n got %+v\nwant %+v", want, got, want)
	}
}

func TestEveryFieldIsKeptOnDisk(t *testing.T) {
	roundTrip(t, clusteredKind.Code)
	roundTrip(t, placedKind.Code)
	roundTrip(t, pairKind.Code)
	roundTrip(t, codeGroup)
	roundTrip(t, codeFlagged)
	roundTrip(t, codeRenamed)
	roundTrip(t, codeOutcome)
	roundTrip(t, codeChild)
	roundTrip(t, codeSavedPart)
}
