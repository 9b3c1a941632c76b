// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {Accounts} from "../../contracts/Accounts.sol";
import {Members} from "../../contracts/Members.sol";
import {Registry} from "../../contracts/Registry.sol";
import {Endorsement, Mandate, Trading} from "../../contracts/Types.sol";
import {Community} from "./support/Community.sol";
import {vm} from "./support/Vm.sol";

contract RegistryTest is Community {
    bytes32 private constant RESULT = keccak256("a result");

    function setUp() public {
        found();
    }

    function test_numbersMembersInTheOrderOfAdmission() public {
        admit(application(wallet(7), walletKey(7), mandateOf(7)));
        vm.assertEq(registry.memberAt(wallet(7)), uint256(7));
        vm.assertEq(registry.walletOf(7), wallet(7));
        vm.assertEq(registry.memberCount(), uint256(7));
    }

    function test_admitsNobodyWhoDidNotApplyAndNobodyTwice() public {
        vm.expectPartialRevert(Members.ApplicationNotSigned.selector);
        admit(application(wallet(7), FOREIGN_KEY, mandateOf(7)));
        vm.expectPartialRevert(Members.AlreadyMember.selector);
        admit(application(wallet(1), walletKey(1), mandateOf(7)));
    }

    function test_admitsNobodyBeyondTheLastNumber() public {
        // Finds the word that holds the count, and skips the count ahead.
        bytes32 slot = 0;
        while (uint256(vm.load(address(registry), slot)) != MEMBERS)
            slot = bytes32(uint256(slot) + 1);
        vm.store(address(registry), slot, bytes32(uint256(65_534)));
        admit(application(wallet(7), walletKey(7), mandateOf(7)));
        vm.assertEq(registry.memberAt(wallet(7)), uint256(65_535));
        vm.expectPartialRevert(Members.CommunityFull.selector);
        admit(application(wallet(8), walletKey(8), mandateOf(8)));
    }

    function test_theOperatorCannotSwapAMembersKeys() public {
        Members.Admission memory admission = application(wallet(7), walletKey(7), mandateOf(7));
        admission.mandate.meterKey = OPERATOR;
        vm.expectPartialRevert(Members.ApplicationNotSigned.selector);
        admit(admission);

        vm.expectPartialRevert(Members.NotAMember.selector);
        vm.prank(OPERATOR);
        registry.setMandate(admission.mandate);
    }

    function test_onlyTheOperatorGoverns() public {
        bytes4 refusal = Ownable.OwnableUnauthorizedAccount.selector;
        vm.expectPartialRevert(refusal);
        registry.admit(new Members.Admission[](0));
        vm.expectPartialRevert(refusal);
        registry.setStanding(1, Members.Status.Removed, 0);
        vm.expectPartialRevert(refusal);
        registry.setQuorum(2);
        vm.expectPartialRevert(refusal);
        registry.publishTariff(tariffOf(DAY, Trading.Open));
        vm.expectPartialRevert(refusal);
        registry.setCapacities(new uint24[](0), new uint40[](0));
        vm.expectPartialRevert(refusal);
        registry.approveMeterKey(1, address(0));
        vm.expectPartialRevert(refusal);
        registry.correctTariff(tariffOf(DAY, Trading.Open), new Endorsement[](0));
        vm.expectPartialRevert(refusal);
        registry.proposeRecovery(1, STRANGER, new Endorsement[](0));
    }

    function test_aNewOperatorTakesOverOnlyOnAccepting() public {
        fundReserve(2);
        vm.prank(OPERATOR);
        registry.transferOwnership(address(this));
        collect(1);
        registry.acceptOwnership();
        vm.expectPartialRevert(Accounts.Unauthorized.selector);
        collect(1);
        ledger.collect(STRANGER, 1);
    }

    function test_refusesAStandingForNobodyOrOfNone() public {
        vm.expectPartialRevert(Members.InvalidStanding.selector);
        setStanding(MEMBERS + 1, Members.Status.Active, 0);
        vm.expectPartialRevert(Members.InvalidStanding.selector);
        setStanding(1, Members.Status.None, 0);
    }

    function test_keepsTheQuorumWithinItsCaps() public {
        for (uint8 size = 0; size < 35; ++size) {
            if (size < 2 || size > 32) vm.expectPartialRevert(Registry.QuorumOutOfRange.selector);
            vm.prank(OPERATOR);
            registry.setQuorum(size);
        }
        vm.assertEq(registry.quorum(), uint256(32));
    }

    function test_aQuorumIsMetByItsSizeOrMore() public {
        for (uint24 count = 0; count <= MEMBERS; ++count) {
            if (count < 3) vm.expectPartialRevert(Registry.QuorumNotMet.selector);
            registry.checkQuorum(RESULT, endorse(RESULT, count));
        }
    }

    function test_aKeyThatTwoMembersNameCountsOnce() public {
        Endorsement[] memory all = endorse(RESULT, 3);
        setMandate(4, mandateOf(all[1].member));
        all[2] = Endorsement(4, all[1].r, all[1].vs);
        vm.expectPartialRevert(Registry.DuplicateEndorsement.selector);
        registry.checkQuorum(RESULT, all);
    }

    function test_aSuspendedMembersOrchestratorCountsOnlyOnceReinstated() public {
        setStanding(2, Members.Status.Suspended, 0);
        vm.expectPartialRevert(Registry.ForeignEndorsement.selector);
        registry.checkQuorum(RESULT, endorse(RESULT, 3));
        setStanding(2, Members.Status.Active, 0);
        registry.checkQuorum(RESULT, endorse(RESULT, 3));
    }

    function test_aRevokedOrchestratorCountsToTheEndOfItsGrace() public {
        Mandate memory nobody;
        setMandate(2, nobody);
        wait(GRACE - 1);
        registry.checkQuorum(RESULT, endorse(RESULT, 3));
        wait(1);
        vm.expectPartialRevert(Registry.ForeignEndorsement.selector);
        registry.checkQuorum(RESULT, endorse(RESULT, 3));
    }

    function test_aMemberWithAnOldAndANewKeyCountsOnce() public {
        setMandate(2, mandateOf(3));
        Endorsement[] memory all = endorse(RESULT, 3);
        for (uint256 i = 0; i < all.length; ++i) if (all[i].member == 3) all[i].member = 2;
        vm.expectPartialRevert(Registry.DuplicateEndorsement.selector);
        registry.checkQuorum(RESULT, all);
    }
}
