package model

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"
)

func TestEitherAddsChances(t *testing.T) {
	for a := Bits(0); a < 200; a++ {
		if got, want := Either(a+20, 20), BitsOf(chanceOf(a+20)+chanceOf(20)); max(got-want, want-got) > 1 {
			t.Errorf("either %d or 20: got %d, want %d", a+20, got, want)
		}
	}
}

// invented returns labels of a language that no real name is in.
func invented(count int) (labels Labels) {
	words, random := strings.Fields("qzorv vukxa ixtuq pzell wjomp xhuzz kqiff zvuut"), rand.New(rand.NewPCG(2, 0))
	for range count {
		labels.Add(words[random.IntN(8)] + fmt.Sprint(random.IntN(1000)) + words[random.IntN(8)])
	}
	return labels
}

func TestTrainingFindsTheWords(t *testing.T) {
	labels := invented(3000)
	labels.Add("onlyonceuponatime")
	pieces := OfOrdinary.Train(labels.Samples())
	own := Of(pieces)
	if got := own.Split("vukxapzell"); !slices.Equal(got, []int{5, 10}) {
		t.Errorf("it is cut at %v", got)
	}
	if gain := BuiltIn().Surprise("vukxa") - BuiltIn().With(own).Surprise("vukxa"); gain < 12*Bit {
		t.Errorf("a word of its own is only %d likelier", gain)
	}
	if before, after := BuiltIn().Surprise("garden"), BuiltIn().With(own).Surprise("garden"); before != after {
		t.Errorf("a word that it lacks went from %d to %d", before, after)
	}
	total := 0.0
	for _, p := range pieces {
		total += chanceOf(p.Ordinary)
		if strings.Contains(p.Text, "once") {
			t.Errorf("%s is from one name", p.Text)
		}
	}
	if math.Abs(total+chanceOf(labelEnd)-1) > 0.02 {
		t.Errorf("the chances add up to %v", total)
	}
}

func TestTheOrderOfLabelsChangesNothing(t *testing.T) {
	forward := invented(500)
	var backward Labels
	for _, sample := range slices.Backward(forward.Samples()) {
		backward.Add(sample.Text)
	}
	if !reflect.DeepEqual(OfOrdinary.Train(forward.Samples()), OfOrdinary.Train(backward.Samples())) {
		t.Error("the pieces differ")
	}
}

func TestTheTrieHoldsWhatItWasGiven(t *testing.T) {
	random, want := rand.New(rand.NewPCG(3, 0)), map[string]Bits{}
	word := func() string {
		return string([]rune("ab\u00e9\u6e2f-")[random.IntN(5)]) + fmt.Sprint(random.IntN(3000))
	}
	var pieces []Piece
	for range 3000 {
		if text := word(); want[text] == 0 {
			want[text] = 2 * Bits(1+random.IntN(255))
			pieces = append(pieces, Piece{Text: text, Ordinary: want[text]})
		}
	}
	m := Of(pieces)
	for range 20_000 {
		if text := word(); m.ordinary(text)%Impossible != want[text] {
			t.Fatalf("%s: got %d, want %d", text, m.ordinary(text), want[text])
		}
	}
}

var habits = [2]Habits{
	{Nothing: 6, Hyphen: 51, Joined: 51, Dot: Impossible, Stop: 9, More: 26},
	{Nothing: 29, Hyphen: 39, Joined: 14, Dot: 64, Stop: 13, More: 19},
}

func gainOf(m *Model, text, brand string) Bits {
	var r Reading
	r.Read(m, &habits, []byte(text))
	start := strings.Index(text, brand)
	return r.Gain(start, start+len(brand))
}

func TestGain(t *testing.T) {
	m := BuiltIn()
	if lure, chance := gainOf(m, "kov-login", "kov"), gainOf(m, "tchaikovsky", "kov"); lure < chance+10*Bit {
		t.Errorf("beside a lure it is %d, and inside a word %d", lure, chance)
	}
	if alone, under := gainOf(m, "kivo-login", "kivo"), gainOf(m, "a.xq7.kivo-login", "kivo"); alone != under {
		t.Errorf("alone it is %d, and under other labels %d", alone, under)
	}
	lured := m.WithLures([]string{"xhuzz"})
	if plain, with := gainOf(m, "kivo-xhuzz", "kivo"), gainOf(lured, "kivo-xhuzz", "kivo"); with < plain+8*Bit {
		t.Errorf("a lure takes it from %d to %d", plain, with)
	}
}

func TestAbuseDoesNotMakeABrandACommonWord(t *testing.T) {
	for _, brand := range []string{"google", "paypal", "facebook"} {
		if got, word := BuiltIn().Surprise(brand), BuiltIn().Surprise("garden"); got < word+3*Bit {
			t.Errorf("%s has %d, and a common word %d", brand, got, word)
		}
	}
}

func TestADamagedFileIsRefused(t *testing.T) {
	labels := invented(300)
	file := string(Of(OfOrdinary.Train(labels.Samples())).Encode())
	if m, err := Decode(file); err != nil || string(m.Encode()) != file {
		t.Fatal("it does not come back:", err)
	}
	for damaged, want := range map[string]string{
		"wallet\n":                             "not a model",
		file[:20]:                              "damaged",
		file[:len(file)-nodeSize]:              "cut short",
		file[:100] + "\xAA" + file[101:]:       "damaged",
		strings.Replace(file, "\r\n", "\n", 1): "damaged",
		magic + "\x02" + file[len(magic)+1:]:   "version 2",
	} {
		if _, err := Decode(damaged); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := Decode(builtIn); err != nil || len(builtIn) > 4e6 {
		t.Errorf("the built-in model has %d bytes: %v", len(builtIn), err)
	}
}

// A file may have a right checksum and nodes that no trainer wrote.
func TestAnyNodesAreSafeToRead(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	const text = "ab\u00e9-a.b\u6e2fab"
	for range 300 {
		var body []byte
		for range 300 {
			n := uint64(random.IntN(120)) | uint64(text[random.IntN(len(text))])<<24 | random.Uint64()<<32
			body = binary.LittleEndian.AppendUint64(body, n)
		}
		head := binary.LittleEndian.AppendUint64([]byte(builtIn[:len(magic)+8]), xxhash.Sum64(body))
		own, err := Decode(string(head) + string(body))
		if err != nil {
			t.Fatal(err)
		}
		m := BuiltIn().With(own)
		if ends := m.Split(text); ends[len(ends)-1] != len(text) || gainOf(m, text, "b") >= Impossible {
			t.Fatalf("it is cut at %v", ends)
		}
	}
}

func TestBrandsAreFoundInLabels(t *testing.T) {
	var brands Brands
	brands.Add("zorvanex")
	brands.Add("kivo")
	if !brands.AnyIn("myzorvanex") || brands.AnyIn("zorvane") || brands.AnyIn("kivotos") {
		t.Error("it finds the wrong ones")
	}
}
