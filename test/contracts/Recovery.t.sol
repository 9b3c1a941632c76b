// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {Members} from "../../contracts/Members.sol";
import {OrderBook} from "../../contracts/OrderBook.sol";
import {Registry} from "../../contracts/Registry.sol";
import {Endorsement, Trading} from "../../contracts/Types.sol";
import {Ordering} from "./support/Ordering.sol";
import {signBy, typedDigest, vm} from "./support/Vm.sol";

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

    function test_aWalletHandsItsAccountOverAtOnceAndEndsARecovery() public {
        propose(STRANGER, recovery(LOST, STRANGER));
        handOver(OPERATOR, fresh, 0, walletKey(LOST), walletKey(9));
        vm.assertEq(registry.walletOf(LOST), fresh);
        vm.assertEq(uint256(registry.numberOf(fresh)), LOST);
        vm.assertEq(uint256(registry.numberOf(wallet(LOST))), 0);
        wait(RECOVERY_DELAY);
        refuseCompletion(Registry.NoRecovery.selector);
    }

    function test_aHandOverTakesBothWalletsAndTheOperator() public {
        vm.expectPartialRevert(Registry.HandOverNotSigned.selector);
        handOver(OPERATOR, fresh, 0, walletKey(9), walletKey(9));
        vm.expectPartialRevert(Registry.HandOverNotSigned.selector);
        handOver(OPERATOR, fresh, 0, walletKey(LOST), walletKey(LOST));
        vm.expectPartialRevert(Registry.HandOverNotSigned.selector);
        handOver(OPERATOR, address(0), 0, walletKey(LOST), walletKey(9));
        vm.expectPartialRevert(Members.AlreadyMember.selector);
        handOver(OPERATOR, wallet(1), 0, walletKey(LOST), walletKey(1));
        vm.expectPartialRevert(Ownable.OwnableUnauthorizedAccount.selector);
        handOver(wallet(LOST), fresh, 0, walletKey(LOST), walletKey(9));
    }

    function test_aHandOverCountsOnce() public {
        handOver(OPERATOR, fresh, 0, walletKey(LOST), walletKey(9));
        handOver(OPERATOR, wallet(LOST), 1, walletKey(9), walletKey(LOST));
        vm.expectPartialRevert(Registry.HandOverNotSigned.selector);
        handOver(OPERATOR, fresh, 0, walletKey(LOST), walletKey(9));
    }

    function handOver(
        address sender,
        address to,
        uint32 nonce,
        uint256 presentKey,
        uint256 newKey
    ) private {
        bytes32 typeHash = keccak256("HandOver(uint24 member,address wallet,uint32 nonce)");
        bytes32 digest = typedDigest(address(registry), abi.encode(typeHash, LOST, to, nonce));
        bytes memory consent = signBy(presentKey, digest);
        bytes memory acceptance = signBy(newKey, digest);
        vm.prank(sender);
        registry.handOver(LOST, to, consent, acceptance);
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
