// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Members} from "../../../contracts/Members.sol";
import {vm} from "../support/Vm.sol";
import {Model, Promise} from "./Model.sol";

/// @dev Members who move money, and an operator who takes all that they can.
abstract contract Payers is Model {
    function payIn(uint256 entropy) external rolling(entropy) {
        (uint24 member, int256 micros) = (anyMember(), roll(0, 5e6));
        if (roll(6) == 0) return fundReserve(micros);
        topUp(member, micros);
    }

    function takeOut(uint256 entropy) external rolling(entropy) {
        uint24 member = anyMember();
        // The first member to try has something to take, so that every sequence withdraws.
        if (reach.withdrawals == 0)
            topUp(member, tabs[member].locked - min(expectedBalance(member), 0) + 1);
        int256 balance = expectedBalance(member);
        if (balance <= 0) return;
        int256 asked = roll(2) == 0 ? balance : roll(1, balance);
        giveNotice(member, asked);
        bytes memory call = abi.encodeCall(ledger.withdraw, (wallet(member)));
        vm.warp(block.timestamp + NOTICE - 1);
        vm.prank(wallet(member));
        cheat(
            Promise.NoOneBlocksAnother,
            "a withdrawal before its notice ran out",
            address(ledger),
            call
        );

        vm.warp(block.timestamp + 1);
        int256 before = microsAt(wallet(member));
        if (ledger.withdrawableOf(member) == 0) return giveNotice(member, 0);
        vm.prank(wallet(member));
        if (!insist("a withdrawal that was due", address(ledger), call)) return;
        int256 paid = microsAt(wallet(member)) - before;
        if (paid > min(asked, balance - tabs[member].locked)) {
            breaches[Promise.NoOneBlocksAnother] = "a withdrawal of what open orders need";
        }
        ++reach.withdrawals;
        tabs[member].paidIn -= paid;
        tabs[member].ownMoney -= min(paid, tabs[member].ownMoney);
    }

    function govern(uint256 entropy) external rolling(entropy) {
        // Members 1 to 3 sign the results, so they stay active.
        uint24 member = anyMember();
        bool active = member <= 3 || roll(3) > 0;
        Members.Status status = active ? Members.Status.Active : Members.Status(2 + roll(2));
        setStanding(member, status, uint56(roll(3) * 5e6));

        int256 share = ledger.collectable();
        bytes memory grab = abi.encodeCall(ledger.collect, (OPERATOR, uint256(share + 1)));
        vm.prank(OPERATOR);
        cheat(Promise.Solvency, "the operator collecting members' money", address(ledger), grab);
        collect(min(share, ledger.collectable()));
    }

    function topUp(uint24 member, int256 micros) private {
        deposit(member, micros);
        tabs[member].paidIn += micros;
        tabs[member].ownMoney += micros;
        trim(member);
    }
}
