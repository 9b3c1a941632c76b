// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";

/// @notice What storage keeps of an order: its member (2 bytes) and its cost (6, signed).
type Entry is uint64;

using Entries for Entry global;

/// @title Orders in storage, four to a word
/// @notice The cost is the worst case while the order is open, and that of its trades once it is
/// cleared. A cancelled order's entry is zero.
library Entries {
    /// @notice Packs an entry.
    /// @param owner The member's number, which the registry keeps to 16 bits.
    /// @param costMicros The cost.
    /// @return The entry.
    function pack(uint24 owner, int256 costMicros) internal pure returns (Entry) {
        return Entry.wrap((uint64(owner) << 48) | uint48(SafeCast.toInt48(costMicros)));
    }

    /// @notice Whose order it is.
    /// @param entry The entry.
    /// @return The member's number, or zero once cancelled.
    function member(Entry entry) internal pure returns (uint24) {
        return uint24(Entry.unwrap(entry) >> 48);
    }

    /// @notice What the order costs its member.
    /// @param entry The entry.
    /// @return Micros, negative for a net sale.
    function cost(Entry entry) internal pure returns (int256) {
        return int48(uint48(Entry.unwrap(entry)));
    }

    /// @notice How much of the member's funds the order holds.
    /// @param entry The entry.
    /// @return Micros.
    function lock(Entry entry) internal pure returns (uint64) {
        return entry.cost() > 0 ? uint48(Entry.unwrap(entry)) : 0;
    }
}
