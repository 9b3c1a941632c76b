// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title What the ledger asks of the exchange
/// @notice The exchange holds no money. It tells the ledger how much is spoken for.
interface IExchange {
    /// @notice The most that a member's open orders and undelivered trades can cost them.
    /// @param member The member's number.
    /// @return micros The amount that they can neither withdraw nor order with again.
    function lockedOf(uint24 member) external view returns (uint256 micros);

    /// @notice How many books are part-way through delivery.
    /// @return count Zero unless some buyers may have paid before their sellers were credited.
    function deliveriesUnderWay() external view returns (uint256 count);

    /// @notice What a member is known to have sold for a day, at both gates.
    /// @param day The day of delivery.
    /// @param member The member's number.
    /// @return wh The sales that someone has shown with `noteSales`.
    function soldWhOf(uint24 day, uint24 member) external view returns (uint256 wh);
}
