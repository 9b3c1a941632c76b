// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Community} from "../support/Community.sol";
import {between} from "../support/Vm.sol";

enum Promise {
    Solvency,
    NoUnsignedResult,
    NoTradeBeyondAnOrder,
    NoBillAboveTheCeiling,
    Once,
    NoOneBlocksAnother
}

/// @dev What the actors have done, counted apart from the contracts, and the dice that they roll.
abstract contract Model is Community {
    struct Tab {
        int256 paidIn;
        /// What is left of the member's own deposits.
        int256 ownMoney;
        int256 trades;
        /// Of each day's latest line.
        int256 bills;
        int256 ceilings;
        int256 locked;
    }

    /// @dev The moves that the runner may choose from.
    struct Target {
        address where;
        bytes4[] selectors;
    }

    /// @dev How often each kind of thing really happened.
    struct Reach {
        uint256 deliveredTrades;
        uint256 settlements;
        uint256 corrections;
        uint256 withdrawals;
        uint256 cheats;
    }

    mapping(uint24 member => Tab) internal tabs;
    /// @dev The last thing that the contracts did against a promise, or empty.
    mapping(Promise => string) internal breaches;
    Reach internal reach;
    bytes32 private _dice;

    modifier rolling(uint256 entropy) {
        _dice = keccak256(abi.encode(_dice, entropy));
        _;
    }

    function targetContracts() public view returns (address[] memory targets) {
        targets = new address[](1);
        targets[0] = address(this);
    }

    /// @dev Makes a call that the promise forbids.
    function cheat(Promise kept, string memory what, address target, bytes memory call) internal {
        ++reach.cheats;
        (bool accepted, ) = target.call(call);
        if (accepted) breaches[kept] = what;
    }

    /// @dev Makes a call that nobody should have been able to prevent.
    function insist(
        string memory what,
        address target,
        bytes memory call
    ) internal returns (bool accepted) {
        (accepted, ) = target.call(call);
        if (!accepted) breaches[Promise.NoOneBlocksAnother] = what;
    }

    /// @dev Called after each change to a tab. Charges eat into deposits once earnings are gone.
    function trim(uint24 member) internal {
        int256 balance = expectedBalance(member);
        if (tabs[member].ownMoney > balance)
            tabs[member].ownMoney = balance > 0 ? balance : int256(0);
    }

    function roll(uint256 sides) internal returns (uint256) {
        _dice = keccak256(abi.encode(_dice));
        return uint256(_dice) % sides;
    }

    function roll(int256 low, int256 high) internal returns (int256) {
        return between(roll(type(uint128).max), low, high);
    }

    function anyMember() internal returns (uint24) {
        return uint24(roll(MEMBERS) + 1);
    }

    function expectedBalance(uint24 member) internal view returns (int256) {
        return tabs[member].paidIn - tabs[member].trades - tabs[member].bills;
    }

    function min(int256 a, int256 b) internal pure returns (int256) {
        return a < b ? a : b;
    }
}
