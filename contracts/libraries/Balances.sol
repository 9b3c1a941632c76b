// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {Position} from "./Postings.sol";

/// @notice What storage keeps of a member's money.
type Account is uint128;

using Balances for Account global;

/// @title Accounts in storage, two to a word
/// @notice From the top: balance (72 bits, signed), secured (55), and whether a withdrawal is
/// requested (1). Two neighbours share one read and one write when they are billed.
library Balances {
    /// @notice Replaces an account's money.
    /// @param account The account.
    /// @param money The money, with at most `Postings.MAX_SECURED` secured.
    /// @return The new account.
    function withPosition(Account account, Position memory money) internal pure returns (Account) {
        uint256 balance = uint72(SafeCast.toInt72(money.balance));
        uint256 secured = uint256(money.secured);
        return
            Account.wrap(uint128((balance << 56) | (secured << 1) | (Account.unwrap(account) & 1)));
    }

    /// @notice Notes whether there is a request.
    /// @param account The account.
    /// @param isRequested Whether there is.
    /// @return The new account.
    function withRequest(Account account, bool isRequested) internal pure returns (Account) {
        return Account.wrap((Account.unwrap(account) & ~uint128(1)) | (isRequested ? 1 : 0));
    }

    /// @notice The member's money.
    /// @param account The account.
    /// @return The balance, and what is secured of it.
    function position(Account account) internal pure returns (Position memory) {
        return
            Position(
                account.balanceMicros(),
                int256(uint256(uint56(Account.unwrap(account))) >> 1)
            );
    }

    /// @notice The member's balance.
    /// @param account The account.
    /// @return Micros, negative for a debt.
    function balanceMicros(Account account) internal pure returns (int256) {
        return int256(uint256(Account.unwrap(account)) << 128) >> 184;
    }

    /// @notice Whether the member has a request that is not paid out, which may have lapsed.
    /// @param account The account.
    /// @return True if so.
    function hasRequest(Account account) internal pure returns (bool) {
        return Account.unwrap(account) & 1 == 1;
    }
}
