// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Members} from "../../contracts/Members.sol";
import {OrderBook} from "../../contracts/OrderBook.sol";
import {Registry} from "../../contracts/Registry.sol";
import {Endorsement, Trading} from "../../contracts/Types.sol";
import {Ordering} from "./support/Ordering.sol";
import {vm} from "./support/Vm.sol";

contract RecoveryTest is Ordering {
    uint24 private constant LOST = 5;
    address private immutable fresh = wallet(9);

    function setUp() public {
        found();
        deposit(LOST, 100);
    }

    function test_aNewWalletTakesOverFromTheSecondThatTheDelayEnds() public {
        propose(fresh, recovery(LOST, fresh));
        wait(RECOVERY_DELAY - 1);
        refuseCompletion(Registry.RecoveryNotDue.selector);
        wait(1);
        registry.completeRecovery(LOST);
        refuseCompletion(Registry.NoRecovery.selector);

        vm.expectPartialRevert(Members.NotAMember.selector);
        giveNotice(LOST, 100);
        vm.prank(fresh);
        ledger.requestWithdrawal(100);
        wait(NOTICE);
        vm.prank(fresh);
        ledger.withdraw(fresh);
        vm.assertEq(microsAt(fresh), 100);
    }

    function test_onlyTheNewWalletSignsOrders() public {
        propose(fresh, recovery(LOST, fresh));
        wait(RECOVERY_DELAY);
        registry.completeRecovery(LOST);
        day = DAY + 30;
        publish(tariffOf(day, Trading.Open));
        OrderBook.SignedOrder memory old = byWallet(LOST, 1, offer(3, 1, 1));
        vm.expectPartialRevert(OrderBook.NotSigned.selector);
        exchange.relayOrders(day, gate, alone(old));
        relay(signed(LOST, 1, offer(3, 1, 1), walletKey(9)));
    }

    function test_theOldWalletOrTheOperatorRefusesAndNobodyElse(bool byOperator) public {
        Endorsement[] memory endorsements = recovery(LOST, fresh);
        propose(fresh, endorsements);
        wait(RECOVERY_DELAY);
        vm.expectPartialRevert(Registry.Unauthorized.selector);
        vm.prank(orchestrator(LOST));
        registry.refuseRecovery(LOST);
        vm.prank(byOperator ? OPERATOR : wallet(LOST));
        registry.refuseRecovery(LOST);
        refuseCompletion(Registry.NoRecovery.selector);
        vm.expectPartialRevert(Registry.ForeignEndorsement.selector);
        propose(fresh, endorsements);
    }

    function test_needsAQuorumThatSignedThisMemberAndWallet() public {
        Endorsement[][2] memory wrong = [recovery(LOST, STRANGER), recovery(4, fresh)];
        for (uint256 i = 0; i < wrong.length; ++i) {
            vm.expectPartialRevert(Registry.ForeignEndorsement.selector);
            propose(fresh, wrong[i]);
        }
    }

    function test_theNewWalletIsSomeoneAndNoMember() public {
        Endorsement[] memory none;
        vm.expectPartialRevert(Registry.NoRecovery.selector);
        propose(address(0), none);
        vm.expectPartialRevert(Members.AlreadyMember.selector);
        propose(wallet(1), none);
        vm.expectPartialRevert(Members.InvalidStanding.selector);
        vm.prank(OPERATOR);
        registry.proposeRecovery(MEMBERS + 1, fresh, none);

        propose(fresh, recovery(LOST, fresh));
        admit(application(fresh, walletKey(9), mandateOf(9)));
        wait(RECOVERY_DELAY);
        refuseCompletion(Members.AlreadyMember.selector);
    }

    function propose(address newWallet, Endorsement[] memory endorsements) private {
        vm.prank(OPERATOR);
        registry.proposeRecovery(LOST, newWallet, endorsements);
    }

    function refuseCompletion(bytes4 reason) private {
        vm.expectPartialRevert(reason);
        registry.completeRecovery(LOST);
    }
}
