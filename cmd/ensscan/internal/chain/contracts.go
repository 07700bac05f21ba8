package chain

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/ensscan/ensscan/normalize"
)

//go:embed contracts
var builtIn embed.FS

// Contracts are those whose logs record the names under one parent.
type Contracts struct {
	ChainID   uint64   `json:"chain_id"`
	Parent    string   `json:"parent"`
	Registrar Contract `json:"registrar"`
	// Wrapper has no address if there is none.
	Wrapper     Contract   `json:"wrapper"`
	Controllers []Contract `json:"controllers"`
	// TextControllers served an earlier registrar. They give the text and the date of names, and add none.
	TextControllers []Contract `json:"text_controllers"`
	// NoOwner hold names for others, as a graveyard does. A name that one of them holds has no known owner.
	NoOwner []Address `json:"no_owner"`
}

// Contract is an address, and a block before which it has no logs.
type Contract struct {
	Address Address `json:"address"`
	From    uint64  `json:"from_block"`
}

// BuiltIn returns the contracts of ENS, Basenames or Linea names, by the ID of their chain.
func BuiltIn(chainID uint64) (*Contracts, error) {
	for _, network := range []string{"mainnet", "base", "linea"} {
		data, err := builtIn.ReadFile("contracts/" + network + ".json")
		if err != nil {
			return nil, err
		}
		if c, err := ParseContracts(data); err != nil || c.ChainID == chainID {
			return c, err
		}
	}
	const format = "the node is on chain id %d, and only the contracts of Ethereum (1), Base (8453) " +
		"and Linea (59144) are built in; give that chain's with --contracts"
	return nil, fmt.Errorf(format, chainID)
}

// ParseContracts reads a file in the format of the built-in ones.
func ParseContracts(data []byte) (*Contracts, error) {
	c := new(Contracts)
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(c)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, fmt.Errorf("%+q cannot be a JSON %s; docs/chain.md shows the format", wrong.Field, wrong.Value)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("%w; docs/chain.md shows the format", err)
	case decoder.More():
		return nil, errors.New("there is more after the JSON object")
	case c.ChainID == 0:
		return nil, errors.New(`"chain_id" is missing`)
	case c.Parent == "" || !normalize.ENSIP15.IsNormalized(c.Parent):
		return nil, errors.New(`"parent" must be a normalized name, such as "eth"`)
	}
	for _, contract := range slices.Concat([]Contract{c.Registrar}, c.Controllers, c.TextControllers) {
		if contract.Address == (Address{}) {
			return nil, errors.New(`the registrar and each controller need an "address"`)
		}
	}
	return c, nil
}

// current returns the contracts that add names.
func (c *Contracts) current() []Contract {
	list := append([]Contract{c.Registrar}, c.Controllers...)
	if c.Wrapper.Address != (Address{}) {
		list = append(list, c.Wrapper)
	}
	return list
}

// all returns the addresses whose logs are read.
func (c *Contracts) all() []Address { return addresses(slices.Concat(c.current(), c.TextControllers)) }

// migrationBlocks is how long after its first block a registrar may take over an earlier one's names.
// On mainnet that is until 4 May 2020, when the last of the names from the first auctions ran out.
const migrationBlocks = 620_000

// isMigrating reports a block in which a registration that no controller made is that of an older name.
func (c *Contracts) isMigrating(block uint64) bool {
	return len(c.TextControllers) > 0 && block < c.Registrar.From+migrationBlocks
}

func firstBlock(contracts []Contract) uint64 {
	first := contracts[0].From
	for _, c := range contracts {
		first = min(first, c.From)
	}
	return first
}

func addresses(contracts []Contract) []Address {
	var list []Address
	for _, c := range contracts {
		if !slices.Contains(list, c.Address) {
			list = append(list, c.Address)
		}
	}
	return list
}

// emitter is the part that a contract plays.
type emitter uint8

const (
	registrar emitter = iota
	controller
	textController
	wrapper
)

// plays reports whether an address has a part. On a test network, one contract may have several.
func (c *Contracts) plays(address Address, part emitter) bool {
	has := func(list []Contract) bool {
		return slices.ContainsFunc(list, func(contract Contract) bool { return contract.Address == address })
	}
	switch part {
	case registrar:
		return address == c.Registrar.Address
	case controller:
		return has(c.Controllers)
	case textController:
		return has(c.TextControllers)
	}
	return address == c.Wrapper.Address && address != Address{}
}

// emits reports whether a contract's events of some part count. A text controller has those of a controller.
func (c *Contracts) emits(address Address, part emitter) bool {
	return c.plays(address, part) || part == controller && c.plays(address, textController)
}
