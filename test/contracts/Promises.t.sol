// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {TestToken} from "../../contracts/local/TestToken.sol";
import {Members} from "../../contracts/Members.sol";
import {Billers} from "./actors/Billers.sol";
import {Matchers} from "./actors/Matchers.sol";
import {Promise} from "./actors/Model.sol";
import {Payers} from "./actors/Payers.sol";
import {vm} from "./support/Vm.sol";

/// @dev The six promises, checked after every step of random sequences of the actors' moves.
contract PromisesTest is Payers, Matchers, Billers {
    function setUp() public {
        found(new TestToken("EUR", 18));
        for (uint24 member = 1; member <= MEMBERS; ++member) {
            setStanding(member, Members.Status.Active, 10e6);
        }
    }

    function invariant_1_solvency() public view {
        assertKept(Promise.Solvency);
        assertSolvent();
    }

    function invariant_2_noUnsignedResult() public view {
        assertKept(Promise.NoUnsignedResult);
        assertBalancesAreWhatWasSigned();
    }

    function invariant_3_noTradeBeyondAnOrder() public view {
        assertKept(Promise.NoTradeBeyondAnOrder);
        assertBalancesAreWhatWasSigned();
    }

    function invariant_4_noBillAboveTheCeiling() public view {
        assertKept(Promise.NoBillAboveTheCeiling);
        for (uint24 member = 1; member <= MEMBERS; ++member) {
            Tab storage tab = tabs[member];
            vm.assertLe(tab.paidIn - balanceOf(member), tab.trades + tab.ceilings);
        }
    }

    function invariant_5_once() public view {
        assertKept(Promise.Once);
        assertBalancesAreWhatWasSigned();
    }

    function invariant_6_noOneBlocksAnother() public view {
        assertKept(Promise.NoOneBlocksAnother);
        for (uint24 member = 1; member <= MEMBERS; ++member) {
            Tab storage tab = tabs[member];
            vm.assertEq(lockedOf(member), tab.locked);
            vm.assertGe(
                ledger.withdrawableOf(member),
                min(tab.ownMoney, expectedBalance(member) - tab.locked)
            );
        }
    }

    /// @dev The runner calls this at the end of each sequence. One that got nowhere would prove nothing.
    function afterInvariant() public view {
        vm.assertTrue(reach.deliveredTrades > 0, "the sequence delivers trades");
        vm.assertTrue(reach.settlements > 0, "the sequence settles days");
        vm.assertTrue(reach.corrections > 0, "the sequence corrects days");
        vm.assertTrue(reach.withdrawals > 0, "the sequence withdraws");
        vm.assertTrue(reach.cheats > 0, "the sequence cheats");
    }

    function targetSelectors() public view returns (Target[] memory targets) {
        bytes4[9] memory moves = [
            this.payIn.selector,
            this.takeOut.selector,
            this.govern.selector,
            this.order.selector,
            this.withdrawOrder.selector,
            this.clearBook.selector,
            this.deliverOrders.selector,
            this.settleDay.selector,
            this.correctDay.selector
        ];
        targets = new Target[](1);
        targets[0] = Target(address(this), new bytes4[](moves.length));
        for (uint256 i = 0; i < moves.length; ++i) targets[0].selectors[i] = moves[i];
    }

    function assertKept(Promise kept) private view {
        vm.assertEq(breaches[kept], "");
    }

    function assertBalancesAreWhatWasSigned() private view {
        for (uint24 member = 1; member <= MEMBERS; ++member) {
            vm.assertEq(balanceOf(member), expectedBalance(member));
        }
    }
}
