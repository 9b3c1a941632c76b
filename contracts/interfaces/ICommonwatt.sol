// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Charter, Safeguards} from "../Types.sol";

/// @title What the three contracts read from the one that creates them
/// @notice None of it ever changes, and the addresses are known before there is code at them.
interface ICommonwatt {
    /// @notice Members, keys, quorum and tariffs.
    /// @return The registry's address.
    function registry() external view returns (address);

    /// @notice Orders and trades.
    /// @return The exchange's address.
    function exchange() external view returns (address);

    /// @notice Money and settlement.
    /// @return The ledger's address.
    function ledger() external view returns (address);

    /// @notice The money.
    /// @return An ERC-20, or zero in a community that pays by bank.
    function token() external view returns (address);

    /// @notice The bounds on the operator, as the community was founded.
    /// @return The charter.
    function charter() external view returns (Charter memory);

    /// @notice The bounds on every party.
    /// @return The safeguards.
    function safeguards() external view returns (Safeguards memory);
}
