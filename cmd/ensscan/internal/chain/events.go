package chain

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/ensscan/ensscan/normalize"
)

// action is what an event does to a name.
type action uint8

const (
	// The registrar's and the controllers' events, which know a name by its labelhash.
	registered action = iota
	migrated
	renewed
	transferred
	labelRegistered
	labelRenewed
	// A text controller's registration gives a label and its date, and its renewal only the label.
	labelDated
	labelGiven

	// The wrapper's, which know it by its namehash.
	wrapped
	unwrapped
	extended
	fusesSet
	tokenMoved
	tokensMoved
)

// event is a log, decoded.
type event struct {
	action action
	// id is a labelhash or a namehash, as the action says.
	id     Hash
	owner  Address
	expiry int64
	// isMint is set for a transfer from nobody, and isEmancipated if a name's parent can no longer take it back.
	isMint, isEmancipated bool
	// text is a label, or for wrapped a name in DNS wire form. It is not yet verified.
	text      string
	block     uint64
	blockHash Hash
	// time is zero until it is known.
	time int64
}

// needsTime reports the events that date a name.
func (e *event) needsTime() bool {
	switch e.action {
	case registered, labelRegistered, labelDated, wrapped:
		return true
	}
	return e.action == transferred && e.isMint
}

// isOfTextController reports the events that add no name.
func (e *event) isOfTextController() bool { return e.action == labelDated || e.action == labelGiven }

// layout says how to read one kind of log.
type layout struct {
	signature string
	emitter   emitter
	action    action
	topics    int
	// expiryWord is the place of the expiry in the data, if there is one.
	expiryWord int
}

var layouts = []layout{
	{"NameRegistered(uint256,address,uint256)", registrar, registered, 3, 0},
	{"NameRegisteredWithRecord(uint256,address,uint256,address,uint64)", registrar, registered, 3, 0},
	{"NameMigrated(uint256,address,uint256)", registrar, migrated, 3, 0},
	{"NameRenewed(uint256,uint256)", registrar, renewed, 2, 0},
	{"Transfer(address,address,uint256)", registrar, transferred, 4, 0},
	{"NameRegistered(string,bytes32,address,uint256,uint256)", controller, labelRegistered, 3, 2},
	{"NameRegistered(string,bytes32,address,uint256,uint256,uint256)", controller, labelRegistered, 3, 3},
	{"NameRegistered(string,bytes32,address,uint256,uint256,uint256,bytes32)", controller, labelRegistered, 3, 3},
	{"NameRenewed(string,bytes32,uint256,uint256)", controller, labelRenewed, 2, 2},
	{"NameRenewed(string,bytes32,uint256,uint256,bytes32)", controller, labelRenewed, 2, 2},
	// Those of Base's controllers, and of Linea's.
	{"NameRegistered(string,bytes32,address,uint256)", controller, labelRegistered, 3, 1},
	{"NameRenewed(string,bytes32,uint256)", controller, labelRenewed, 2, 1},
	{"PohNameRegistered(string,bytes32,address,uint256)", controller, labelRegistered, 3, 1},
	{"OwnerNameRegistered(string,bytes32,address,uint256)", controller, labelRegistered, 3, 1},
	{"NameRenewedPoh(string,bytes32,uint256)", controller, labelRenewed, 2, 1},
	{"NameWrapped(bytes32,bytes,address,uint32,uint64)", wrapper, wrapped, 2, 3},
	{"NameUnwrapped(bytes32,address)", wrapper, unwrapped, 2, 0},
	{"ExpiryExtended(bytes32,uint64)", wrapper, extended, 2, 0},
	{"FusesSet(bytes32,uint32)", wrapper, fusesSet, 2, 0},
	{"TransferSingle(address,address,address,uint256,uint256)", wrapper, tokenMoved, 4, 0},
	{"TransferBatch(address,address,address,uint256[],uint256[])", wrapper, tokensMoved, 4, 0},
}

// parentCannotControl is the wrapper's fuse that emancipates a name.
const parentCannotControl = 1 << 16

// signatures holds the first topic of each layout, which is the Keccak-256 of its signature.
var signatures = sync.OnceValue(func() []Hash {
	list := make([]Hash, len(layouts))
	for i, l := range layouts {
		list[i] = Hash(normalize.Labelhash(l.signature))
	}
	return list
})

// decode appends the events of a log. One that is of no layout, or from a contract without that part, has none.
func (c *Contracts) decode(dst []event, l *log) ([]event, error) {
	at := -1
	if len(l.Topics) > 0 {
		at = slices.Index(signatures(), l.Topics[0])
	}
	if at < 0 {
		return dst, nil
	}
	kind := &layouts[at]
	if !c.emits(l.Address, kind.emitter) {
		return dst, nil
	}
	onlyText := kind.emitter == controller && c.plays(l.Address, textController)
	if len(l.Topics) != kind.topics {
		return dst, fmt.Errorf("a log of %s has %d topics", kind.signature, len(l.Topics))
	}
	data := &words{data: l.Data}
	e := event{
		action:    kind.action,
		id:        l.Topics[1],
		block:     uint64(*l.Block),
		blockHash: l.BlockHash,
		time:      int64(l.Time),
	}
	switch kind.action {
	case registered, migrated:
		e.owner, e.expiry = addressIn(l.Topics[2]), data.time(kind.expiryWord)
	case renewed, extended:
		e.expiry = data.time(kind.expiryWord)
	case transferred:
		e.id, e.owner, e.isMint = l.Topics[3], addressIn(l.Topics[2]), l.Topics[1] == Hash{}
	case labelRegistered:
		e.owner, e.text, e.expiry = addressIn(l.Topics[2]), string(data.list(0, 1)), data.time(kind.expiryWord)
	case labelRenewed:
		e.text, e.expiry = string(data.list(0, 1)), data.time(kind.expiryWord)
	case wrapped:
		e.owner, e.text, e.expiry = addressIn(data.word(1)), string(data.list(0, 1)), data.time(kind.expiryWord)
		e.isEmancipated = number(data.word(2))&parentCannotControl != 0
	case fusesSet:
		e.isEmancipated = number(data.word(0))&parentCannotControl != 0
	case unwrapped:
		e.owner = addressIn(data.word(0))
	case tokenMoved, tokensMoved:
		e.isMint = l.Topics[2] == Hash{}
		dst = appendMoves(dst, e, addressIn(l.Topics[3]), data)
	}
	if onlyText && e.action == labelRegistered {
		e.action = labelDated
	} else if onlyText {
		e.action = labelGiven
	}
	if kind.action != tokenMoved && kind.action != tokensMoved {
		dst = append(dst, e)
	}
	if data.short {
		return dst, errors.New("the data of a log of " + kind.signature + " is cut short")
	}
	return dst, nil
}

// appendMoves appends an event for each token of an ERC-1155 transfer. A transfer of no units moves nothing.
func appendMoves(dst []event, e event, to Address, data *words) []event {
	var tokens, units []byte
	if e.action == tokenMoved {
		tokens, units = new(data.word(0))[:], new(data.word(1))[:]
	} else {
		tokens, units = data.list(0, wordSize), data.list(1, wordSize)
	}
	data.short = data.short || len(tokens) != len(units)
	e.action, e.owner = tokenMoved, to
	for i := 0; i < len(tokens) && !data.short; i += wordSize {
		e.id = Hash(tokens[i:])
		if Hash(units[i:]) != (Hash{}) {
			dst = append(dst, e)
		}
	}
	return dst
}

const wordSize = len(Hash{})

func addressIn(word Hash) Address { return Address(word[wordSize-len(Address{}):]) }

// words reads data in the contract ABI. Past its end it gives zeros, and sets short.
type words struct {
	data  []byte
	short bool
}

func (w *words) wordAt(offset uint64) Hash {
	if offset > uint64(len(w.data)) || uint64(len(w.data))-offset < uint64(wordSize) {
		w.short = true
		return Hash{}
	}
	return Hash(w.data[offset:])
}

func (w *words) word(index int) Hash { return w.wordAt(uint64(index * wordSize)) }

// number returns a word's value, or the largest if it does not fit.
func number(word Hash) uint64 {
	const size = 8
	if len(bytes.TrimLeft(word[:], "\x00")) > size {
		return math.MaxUint64
	}
	return binary.BigEndian.Uint64(word[wordSize-size:])
}

// lastTime is the end of the year 9999, past which no date can be written. Names are registered for longer.
const lastTime = 253402300799

func (w *words) time(index int) int64 { return int64(min(number(w.word(index)), lastTime)) }

// list returns the elements of the string or array that a word points at.
func (w *words) list(index, elementSize int) []byte {
	offset := number(w.word(index))
	length := number(w.wordAt(offset))
	if w.short {
		return nil
	}
	rest := w.data[offset+uint64(wordSize):]
	if length > uint64(len(rest)/elementSize) {
		w.short = true
		return nil
	}
	return rest[:int(length)*elementSize]
}
