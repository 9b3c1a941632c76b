// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @dev The cheatcodes of Hardhat's test runner that these tests use.
interface Vm {
    struct Log {
        bytes32[] topics;
        bytes data;
        address emitter;
    }

    function warp(uint256 time) external;
    function chainId(uint256 id) external;
    function prevrandao(bytes32 value) external;
    function prank(address sender) external;
    function etch(address target, bytes calldata code) external;
    function store(address target, bytes32 slot, bytes32 value) external;
    function load(address target, bytes32 slot) external view returns (bytes32);
    function expectPartialRevert(bytes4 selector) external;
    function recordLogs() external;
    function getRecordedLogs() external returns (Log[] memory);
    function getCode(string calldata artifact) external view returns (bytes memory);
    function addr(uint256 key) external pure returns (address);
    function sign(uint256 key, bytes32 digest) external pure returns (uint8, bytes32, bytes32);
    function signCompact(uint256 key, bytes32 digest) external pure returns (bytes32, bytes32);
    function assertTrue(bool condition, string calldata claim) external pure;
    function assertEq(int256 actual, int256 expected) external pure;
    function assertEq(uint256 actual, uint256 expected) external pure;
    function assertEq(address actual, address expected) external pure;
    function assertEq(string calldata actual, string calldata expected) external pure;
    function assertLe(int256 actual, int256 bound) external pure;
    function assertGe(int256 actual, int256 bound) external pure;
}

Vm constant vm = Vm(address(uint160(uint256(keccak256("hevm cheat code")))));

/// @dev Maps any number into a range, both ends included.
function between(uint256 seed, int256 low, int256 high) pure returns (int256) {
    return low + int256(seed % uint256(high - low + 1));
}

function signBy(uint256 key, bytes32 digest) pure returns (bytes memory) {
    (uint8 v, bytes32 r, bytes32 s) = vm.sign(key, digest);
    return abi.encodePacked(r, s, v);
}

/// @dev The EIP-712 digest, written out here so that it owes nothing to the contracts.
function typedDigest(address verifier, bytes memory encodedStruct) view returns (bytes32) {
    bytes32 domain = keccak256(
        abi.encode(
            keccak256(
                "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)"
            ),
            keccak256("Commonwatt"),
            keccak256("1"),
            block.chainid,
            verifier
        )
    );
    return keccak256(abi.encodePacked(hex"1901", domain, keccak256(encodedStruct)));
}
