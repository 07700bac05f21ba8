// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

// Emits any event of the ENS contracts on request. The tests deploy it once for each part.
contract Emitter {
    event NameRegistered(uint256 indexed id, address indexed owner, uint256 expires);
    event NameMigrated(uint256 indexed id, address indexed owner, uint256 expires);
    event NameRenewed(uint256 indexed id, uint256 expires);
    event Transfer(address indexed from, address indexed to, uint256 indexed id);

    event NameRegistered(string label, bytes32 indexed id, address indexed owner, uint256 cost, uint256 expires);
    event NameRegistered(string label, bytes32 indexed id, address indexed owner, uint256 cost, uint256 premium, uint256 expires);
    event NameRegistered(
        string label, bytes32 indexed id, address indexed owner, uint256 cost, uint256 premium, uint256 expires, bytes32 referrer
    );
    event NameRenewed(string label, bytes32 indexed id, uint256 cost, uint256 expires);
    event NameRenewed(string label, bytes32 indexed id, uint256 cost, uint256 expires, bytes32 referrer);

    event NameWrapped(bytes32 indexed node, bytes name, address owner, uint32 fuses, uint64 expiry);
    event NameUnwrapped(bytes32 indexed node, address owner);
    event ExpiryExtended(bytes32 indexed node, uint64 expiry);
    event TransferSingle(address indexed operator, address indexed from, address indexed to, uint256 node, uint256 value);
    event TransferBatch(address indexed operator, address indexed from, address indexed to, uint256[] nodes, uint256[] values);

    function register(uint256 id, address owner, uint256 expires) public {
        emit Transfer(address(0), owner, id);
        emit NameRegistered(id, owner, expires);
    }

    // The registrar's events, then those of the controller of some year, in one transaction.
    function sell(address registrar, uint256 year, bytes calldata label, bytes32 id, address owner, uint256 expires) public {
        Emitter(registrar).register(uint256(id), address(this), expires);
        Emitter(registrar).transfer(uint256(id), owner);
        string memory text = string(label);
        if (year == 2020) emit NameRegistered(text, id, owner, 1, expires);
        else if (year == 2023) emit NameRegistered(text, id, owner, 1, 2, expires);
        else emit NameRegistered(text, id, owner, 1, 2, expires, bytes32(uint256(3)));
    }

    function migrate(uint256 id, address owner, uint256 expires) public {
        emit NameMigrated(id, owner, expires);
    }

    function renew(uint256 id, uint256 expires) public {
        emit NameRenewed(id, expires);
    }

    function renewLabel(uint256 year, bytes calldata label, uint256 expires) public {
        if (year < 2025) emit NameRenewed(string(label), keccak256(label), 1, expires);
        else emit NameRenewed(string(label), keccak256(label), 1, expires, bytes32(uint256(3)));
    }

    function transfer(uint256 id, address to) public {
        emit Transfer(msg.sender, to, id);
    }

    function wrap(bytes32 node, bytes calldata name, address owner, uint64 expiry) public {
        emit TransferSingle(msg.sender, address(0), owner, uint256(node), 1);
        emit NameWrapped(node, name, owner, 0, expiry);
    }

    function unwrap(bytes32 node, address owner) public {
        emit TransferSingle(msg.sender, msg.sender, address(0), uint256(node), 1);
        emit NameUnwrapped(node, owner);
    }

    function extend(bytes32 node, uint64 expiry) public {
        emit ExpiryExtended(node, expiry);
    }

    function move(uint256 node, address to) public {
        emit TransferSingle(msg.sender, msg.sender, to, node, 1);
    }

    function moveAll(uint256[] calldata nodes, uint256[] calldata values, address to) public {
        emit TransferBatch(msg.sender, msg.sender, to, nodes, values);
    }
}
