// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Gate} from "../Types.sol";

/// @title When trading on a day closes
/// @notice At about noon on the day before, and at about noon a week before.
library Gates {
    /// @notice The first second at which a gate takes no more orders.
    /// @param gate Which gate.
    /// @param dayStart When the day begins.
    /// @return The time.
    function closesAt(Gate gate, uint256 dayStart) internal pure returns (uint256) {
        return dayStart - (gate == Gate.DayAhead ? 12 hours : 6 days + 12 hours);
    }

    /// @notice The first second at which a gate's book can no longer be cleared.
    /// @dev Whoever could hold a clearing back into its day would decide on everyone's trades with
    /// hindsight. A week-ahead book is final a day before the day-ahead gate, so that members know what
    /// they have left to sell.
    /// @param gate Which gate.
    /// @param dayStart When the day begins.
    /// @return The time.
    function clearsBy(Gate gate, uint256 dayStart) internal pure returns (uint256) {
        return gate == Gate.DayAhead ? dayStart : closesAt(Gate.DayAhead, dayStart) - 1 days;
    }
}
