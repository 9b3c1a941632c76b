// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @notice What a member's line is checked against, in one word.
type Meter is uint256;

using Meters for Meter global;

/// @title A member's meter, as the registry hands it to the ledger
/// @notice From the top: end of billing (5 bytes), capacity (5) and key (20).
library Meters {
    /// @notice Packs a meter.
    /// @param signer The meter key that the operator has consented to, or nobody.
    /// @param watts The capacity.
    /// @param until The end of billing.
    /// @return The meter.
    function pack(address signer, uint40 watts, uint40 until) internal pure returns (Meter) {
        return Meter.wrap((uint256(until) << 200) | (uint256(watts) << 160) | uint160(signer));
    }

    /// @notice Who signs the member's readings.
    /// @param meter The meter.
    /// @return The key, or the zero address for nobody.
    function key(Meter meter) internal pure returns (address) {
        return address(uint160(Meter.unwrap(meter)));
    }

    /// @notice The most energy that can pass the meter in one direction.
    /// @param meter The meter.
    /// @param duration Seconds, at most a day's.
    /// @return Wh, rounded up.
    function capacityWhUp(Meter meter, uint256 duration) internal pure returns (uint256) {
        unchecked {
            // The factors have 40 and 17 bits.
            return (uint256(uint40(Meter.unwrap(meter) >> 160)) * duration + 1 hours - 1) / 1 hours;
        }
    }

    /// @notice When the member was removed.
    /// @param meter The meter.
    /// @return A time. No day that begins from then on is billed.
    function billedUntil(Meter meter) internal pure returns (uint256) {
        return Meter.unwrap(meter) >> 200;
    }
}
