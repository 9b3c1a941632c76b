// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title What the registry and the exchange ask of the ledger
/// @notice All three are deployed together, and trust each other.
interface ILedger {
    /// @notice Posts delivered trades to the members' accounts. Exchange only.
    /// @param members Who pays each cost.
    /// @param costsMicros Positive when the member pays.
    function postTrades(uint24[] calldata members, int256[] calldata costsMicros) external;

    /// @notice A member's balance, less any withdrawal they have given notice of.
    /// @param member The member's number.
    /// @return micros Negative for a debt.
    function fundsOf(uint24 member) external view returns (int256 micros);

    /// @notice The first second at which a day's tariff can no longer be corrected.
    /// @param day The day.
    /// @return time The end of the dispute window of its first settlement. Until that, there is no end.
    function correctableUntil(uint24 day) external view returns (uint256 time);
}
