// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @notice The first word of a line: a member's day totals and bill.
type Totals is uint256;

using Lines for Totals global;

/// @title The packed lines of a settlement
/// @notice A line is 64 bytes: member (4), import Wh (5), export Wh (5), missing slots (2),
/// ceiling (8, signed), bill (8, signed), and the salted commitment to the readings (32).
library Lines {
    uint256 internal constant SIZE = 64;

    bytes32 private constant ATTESTATION_TYPEHASH = keccak256(
        "Attestation(uint32 member,uint24 day,uint32 revision,uint32 replaces,uint40 importWh,uint40 exportWh,uint16 missingSlots,int64 ceilingMicros,bytes32 commitment)"
    );

    /// @notice Reads the two words at an offset.
    /// @param packed Lines, or their signatures, which are as long.
    /// @param offset A multiple of `SIZE` below the length. The caller makes sure of that.
    /// @return first The totals, or `r`.
    /// @return second The commitment, or `vs`.
    function wordsAt(
        bytes calldata packed,
        uint256 offset
    ) internal pure returns (bytes32 first, bytes32 second) {
        assembly ("memory-safe") {
            first := calldataload(add(packed.offset, offset))
            second := calldataload(add(packed.offset, add(offset, 32)))
        }
    }

    /// @notice Reads the line at an offset.
    /// @param packed The lines.
    /// @param offset As for `wordsAt`.
    /// @return totals The day totals and bill.
    /// @return commitment The commitment to the readings.
    function lineAt(
        bytes calldata packed,
        uint256 offset
    ) internal pure returns (Totals totals, bytes32 commitment) {
        bytes32 first;
        (first, commitment) = wordsAt(packed, offset);
        totals = Totals.wrap(uint256(first));
    }

    /// @notice Whose line it is.
    /// @param totals The line's first word.
    /// @return The member's number.
    function member(Totals totals) internal pure returns (uint256) {
        return Totals.unwrap(totals) >> 224;
    }

    /// @notice What the member took from the grid in the day.
    /// @param totals The line's first word.
    /// @return The Wh.
    function importWh(Totals totals) internal pure returns (uint256) {
        return uint40(Totals.unwrap(totals) >> 184);
    }

    /// @notice What the member fed into the grid in the day.
    /// @param totals The line's first word.
    /// @return The Wh.
    function exportWh(Totals totals) internal pure returns (uint256) {
        return uint40(Totals.unwrap(totals) >> 144);
    }

    /// @notice How much of the day has no final reading.
    /// @param totals The line's first word.
    /// @return The number of slots.
    function missingSlots(Totals totals) internal pure returns (uint256) {
        return uint16(Totals.unwrap(totals) >> 128);
    }

    /// @notice Whether a line claims no reading at all, so that a meter key has nothing to sign.
    /// @param totals The line's first word.
    /// @param commitment Its second.
    /// @param slots How many slots the day has.
    /// @return True if every slot is missing, and there is no energy and no commitment.
    function isUnmetered(
        Totals totals,
        bytes32 commitment,
        uint256 slots
    ) internal pure returns (bool) {
        return
            commitment == 0 &&
            totals.missingSlots() == slots &&
            totals.importWh() == 0 &&
            totals.exportWh() == 0;
    }

    /// @notice The plain tariff on what the member metered beyond their trades.
    /// @param totals The line's first word.
    /// @return The ceiling in micros.
    function ceiling(Totals totals) internal pure returns (int256) {
        return int64(uint64(Totals.unwrap(totals) >> 64));
    }

    /// @notice What the sharing rule charges for that energy.
    /// @param totals The line's first word.
    /// @return The bill in micros.
    function bill(Totals totals) internal pure returns (int256) {
        return int64(uint64(Totals.unwrap(totals)));
    }

    /// @notice Whether two lines agree in all that a meter key signs, which is all but the bill.
    /// @param totals One line's first word.
    /// @param other The other's.
    /// @return True if they agree.
    function attestsAs(Totals totals, Totals other) internal pure returns (bool) {
        return Totals.unwrap(totals) >> 64 == Totals.unwrap(other) >> 64;
    }

    /// @notice The EIP-712 struct hash that the meter key signs.
    /// @param totals The line's first word.
    /// @param commitment Its second.
    /// @param day The day being settled.
    /// @param revision Its revision.
    /// @param replaces The revision that this one replaces.
    /// @return hash The hash.
    function attestationHash(
        Totals totals,
        bytes32 commitment,
        uint256 day,
        uint256 revision,
        uint256 replaces
    ) internal pure returns (bytes32 hash) {
        bytes32 typeHash = ATTESTATION_TYPEHASH;
        // As `abi.encode` would, but without taking new memory for each line.
        assembly ("memory-safe") {
            let fields := mload(0x40)
            mstore(fields, typeHash)
            mstore(add(fields, 0x20), shr(224, totals))
            mstore(add(fields, 0x40), day)
            mstore(add(fields, 0x60), revision)
            mstore(add(fields, 0x80), replaces)
            mstore(add(fields, 0xa0), shr(216, shl(32, totals)))
            mstore(add(fields, 0xc0), shr(216, shl(72, totals)))
            mstore(add(fields, 0xe0), shr(240, shl(112, totals)))
            mstore(add(fields, 0x100), sar(192, shl(128, totals)))
            mstore(add(fields, 0x120), commitment)
            hash := keccak256(fields, 0x140)
        }
    }
}
