// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {WH_PER_KWH} from "../Types.sol";

/// @notice One slot of an order, in the top bytes of a word.
type Leg is uint256;

using Legs for Leg global;

/// @title The packed legs of an order
/// @notice A leg is 11 bytes: slot (2), side (1), Wh (4) and limit price (4, signed). Side 0 is a
/// bid, whose limit includes the trade fee. Side 1 is an offer, and 2 an offer to cut consumption.
library Legs {
    uint256 internal constant SIZE = 11;
    uint256 internal constant SIDES = 3;

    bytes32 private constant TYPEHASH = keccak256(
        "Leg(uint16 slot,uint8 side,uint32 wh,int32 limitMicros)"
    );

    /// @notice Reads the leg at an offset.
    /// @param packed The legs.
    /// @param offset A multiple of `SIZE` below the length. The caller makes sure of that.
    /// @return leg The leg.
    function legAt(bytes calldata packed, uint256 offset) internal pure returns (Leg leg) {
        assembly ("memory-safe") {
            leg := calldataload(add(packed.offset, offset))
        }
    }

    /// @notice When the energy is delivered.
    /// @param leg The leg.
    /// @return The slot of the day, from 0.
    function slot(Leg leg) internal pure returns (uint256) {
        return Leg.unwrap(leg) >> 240;
    }

    /// @notice Which way the energy goes.
    /// @param leg The leg.
    /// @return The side's number.
    function side(Leg leg) internal pure returns (uint256) {
        return uint8(Leg.unwrap(leg) >> 232);
    }

    /// @notice Whether the member buys.
    /// @param leg The leg.
    /// @return True for a bid.
    function isBid(Leg leg) internal pure returns (bool) {
        return leg.side() == 0;
    }

    /// @notice The most energy that may change hands.
    /// @param leg The leg.
    /// @return The Wh.
    function wh(Leg leg) internal pure returns (int256) {
        return int256(uint256(uint32(Leg.unwrap(leg) >> 200)));
    }

    /// @notice The worst price that the member accepts.
    /// @param leg The leg.
    /// @return Micros per kWh.
    function limit(Leg leg) internal pure returns (int256) {
        return int256(Leg.unwrap(leg) << 56) >> 224;
    }

    /// @notice The most that the leg can cost its member. A sale costs money at a negative price.
    /// @param leg The leg.
    /// @return Micros, rounded up.
    function worstCostUp(Leg leg) internal pure returns (int256) {
        unchecked {
            // Both factors have 32 bits.
            int256 price = leg.isBid() ? leg.limit() : -leg.limit();
            return price > 0 ? (leg.wh() * price + WH_PER_KWH - 1) / WH_PER_KWH : int256(0);
        }
    }

    /// @notice The EIP-712 hash of the legs as a `Leg[]`, which a wallet can show field by field.
    /// @param packed Whole legs. The caller makes sure of that.
    /// @return hash The hash.
    function hashAll(bytes calldata packed) internal pure returns (bytes32 hash) {
        bytes32 typeHash = TYPEHASH;
        // `abi.encode` would take new memory for each leg, and memory's price grows with its square.
        assembly ("memory-safe") {
            let fields := mload(0x40)
            let hashes := add(fields, 0xa0)
            let next := hashes
            let end := add(packed.offset, packed.length)
            mstore(fields, typeHash)
            for {
                let offset := packed.offset
            } lt(offset, end) {
                offset := add(offset, SIZE)
            } {
                let leg := calldataload(offset)
                mstore(add(fields, 0x20), shr(240, leg))
                mstore(add(fields, 0x40), byte(2, leg))
                mstore(add(fields, 0x60), shr(224, shl(24, leg)))
                mstore(add(fields, 0x80), sar(224, shl(56, leg)))
                mstore(next, keccak256(fields, 0xa0))
                next := add(next, 0x20)
            }
            hash := keccak256(hashes, sub(next, hashes))
        }
    }
}
