// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Party} from "./actors/Gains.sol";
import {Schemers} from "./actors/Schemers.sol";
import {vm} from "./support/Vm.sol";

/// @dev Each party's greatest gain, as `docs/trust.md` states it, over random sequences of its schemes.
contract GainsTest is Schemers {
    function setUp() public {
        found();
        fundReserve(1000 * BOUND);
        for (uint24 member = 1; member <= 3; ++member) consented[member] = meterKey(member);
    }

    /// @dev One invariant for all parties, since the runner plays the sequences again for each.
    function invariant_greatestGains() public view {
        for (uint8 party = 0; party <= uint8(type(Party).max); ++party) {
            vm.assertEq(excesses[Party(party)], "");
        }
        for (uint24 member = 1; member <= MEMBERS; ++member) {
            vm.assertEq(balanceOf(member), expectedBalance(member));
        }
        assertSolvent();
    }

    /// @dev A sequence in which nobody got anything would prove nothing.
    function afterInvariant() public view {
        string[6] memory kinds = [
            "readings",
            "voids",
            "sales",
            "withdrawals",
            "collections",
            "tariffs"
        ];
        for (uint256 i = 0; i < kinds.length; ++i) {
            vm.assertTrue(successes[kinds[i]] > 0, string.concat("the sequence has ", kinds[i]));
        }
    }

    function targetSelectors() public view returns (Target[] memory) {
        bytes4[12] memory moves = [
            this.letTimePass.selector,
            this.inventReadings.selector,
            this.inventReadings.selector,
            this.voidLine.selector,
            this.voidLine.selector,
            this.keepAResult.selector,
            this.sellThinAir.selector,
            this.runOff.selector,
            this.runOff.selector,
            this.overcharge.selector,
            this.rewriteTariff.selector,
            this.seizeWallet.selector
        ];
        Target[] memory targets = new Target[](1);
        targets[0] = Target(address(this), new bytes4[](moves.length));
        for (uint256 i = 0; i < moves.length; ++i) targets[0].selectors[i] = moves[i];
        return targets;
    }
}
