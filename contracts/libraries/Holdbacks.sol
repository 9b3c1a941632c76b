// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

/// @notice Amounts that are still in dispute, in two lots. Each is free once its latest amount is.
struct Holdback {
    uint88 olderMicros;
    uint40 olderUntil;
    uint88 newerMicros;
    uint40 newerUntil;
}

using Holdbacks for Holdback global;

/// @title What the operator may not collect yet
/// @notice One word holds back each amount for at least one dispute window, and at most two.
library Holdbacks {
    /// @notice Holds an amount back.
    /// @param holdback What is held back so far.
    /// @param micros The amount. A lot stops growing at 2^88, far above all that a ledger can hold.
    /// @param window Seconds.
    function add(Holdback storage holdback, uint256 micros, uint256 window) internal {
        uint256 newerMicros = holdback.newerMicros;
        if (block.timestamp >= holdback.olderUntil) {
            (holdback.olderMicros, holdback.olderUntil) = (
                uint88(newerMicros),
                holdback.newerUntil
            );
            newerMicros = 0;
        }
        holdback.newerMicros = uint88(Math.min(newerMicros + micros, type(uint88).max));
        holdback.newerUntil = uint40(block.timestamp + window);
    }

    /// @notice What is held back now.
    /// @param holdback The lots.
    /// @return micros The amount.
    function total(Holdback storage holdback) internal view returns (uint256 micros) {
        if (block.timestamp < holdback.olderUntil) micros += holdback.olderMicros;
        if (block.timestamp < holdback.newerUntil) micros += holdback.newerMicros;
    }
}
