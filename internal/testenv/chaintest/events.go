package chaintest

import (
	"strings"
)

// Register adds the logs of a registration through the 2020 controller.
func (n *Node) Register(block uint64, label string, owner Word, expiry uint64) {
	hash, ends := Keccak(label), Number(expiry)
	n.RegisterHash(block, label, owner, expiry)
	n.Emit(block, Controller, withLabel, []Word{hash, owner}, Text(label), Word{}, ends)
}

const (
	withLabel     = "NameRegistered(string,bytes32,address,uint256,uint256)"
	transfer      = "Transfer(address,address,uint256)"
	tokenTransfer = "TransferSingle(address,address,address,uint256,uint256)"
)

// RegisterHash adds the registrar's own logs of a registration, which is all that the migration of 2020 wrote.
func (n *Node) RegisterHash(block uint64, label string, owner Word, expiry uint64) {
	hash := Keccak(label)
	n.Emit(block, Registrar, transfer, []Word{{}, owner, hash})
	n.Emit(block, Registrar, "NameRegistered(uint256,address,uint256)", []Word{hash, owner}, Number(expiry))
}

// RegisterIn2019 adds the log of a text controller's registration.
func (n *Node) RegisterIn2019(block uint64, label string) {
	n.Emit(block, TextController, withLabel, []Word{Keccak(label), Number(1)}, Text(label), Word{}, Word{})
}

// Renew adds the registrar's log of a renewal.
func (n *Node) Renew(block uint64, label string, expiry uint64) {
	n.Emit(block, Registrar, "NameRenewed(uint256,uint256)", []Word{Keccak(label)}, Number(expiry))
}

// Transfer adds the registrar's log of a transfer.
func (n *Node) Transfer(block uint64, label string, to Word) {
	n.Emit(block, Registrar, transfer, []Word{Number(1), to, Keccak(label)})
}

// Emancipated is the fuse that keeps a parent from taking a subname back.
const Emancipated = 1 << 16

// Wrap adds the logs of a name that is wrapped.
func (n *Node) Wrap(block uint64, name string, owner Word, fuses, expiry uint64) {
	wire, node := Wire(strings.Split(name, ".")...)
	n.Emit(block, Wrapper, tokenTransfer, []Word{owner, {}, owner}, node, Number(1))
	const signature = "NameWrapped(bytes32,bytes,address,uint32,uint64)"
	n.Emit(block, Wrapper, signature, []Word{node}, Text(wire), owner, Number(fuses), Number(expiry))
}

// MoveToken adds the log of a wrapped name's transfer.
func (n *Node) MoveToken(block uint64, name string, to Word) {
	_, node := Wire(strings.Split(name, ".")...)
	n.Emit(block, Wrapper, tokenTransfer, []Word{Number(1), Number(1), to}, node, Number(1))
}

// Unwrap adds the logs of a name that is unwrapped. To nobody, that deletes it.
func (n *Node) Unwrap(block uint64, name string, to Word) {
	_, node := Wire(strings.Split(name, ".")...)
	n.MoveToken(block, name, Word{})
	n.Emit(block, Wrapper, "NameUnwrapped(bytes32,address)", []Word{node}, to)
}
