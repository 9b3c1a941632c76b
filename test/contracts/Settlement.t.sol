// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ledger} from "../../contracts/Ledger.sol";
import {Revisions} from "../../contracts/libraries/Revisions.sol";
import {Registry} from "../../contracts/Registry.sol";
import {Tariffs} from "../../contracts/Tariffs.sol";
import {Mandate, Trading} from "../../contracts/Types.sol";
import {Billing, Bills, Line} from "./support/Billing.sol";
import {between, vm} from "./support/Vm.sol";

contract SettlementTest is Billing {
    function setUp() public {
        found();
        liftCapacities();
        publish(tariffOf(DAY, Trading.Closed));
        publish(tariffOf(DAY - 1, Trading.Closed));
        vm.warp(END);
    }

    function test_postsEachBillAgainstTheReserve(int48 first, int48 second, uint32 saving) public {
        settle(
            DAY,
            1,
            lines(Line(1, int256(first) + int256(uint256(saving)), first), bill(5, second))
        );
        vm.assertEq(balanceOf(1), -int256(first));
        vm.assertEq(balanceOf(5), -int256(second));
        vm.assertEq(reserve(), int256(first) + second);
    }

    function test_refusesABillOneUnitAboveItsCeiling(int48 ceiling) public {
        refuse(
            draft(DAY, 1, lines(Line(2, ceiling, int256(ceiling) + 1))),
            Ledger.BillAboveCeiling.selector
        );
        settle(DAY, 1, lines(bill(2, ceiling)));
    }

    function test_refusesACeilingRaisedAfterItWasSigned() public {
        Bills memory raised = draft(DAY, 1, lines(bill(1, 101)));
        raised.pages[0].signatures = simple().pages[0].signatures;
        refuse(raised, Ledger.CeilingNotSigned.selector);
    }

    function test_refusesAChangeToAnyByteThatTheMeterKeySigned() public {
        for (uint256 position = 4; position < 64; ++position) {
            // Bytes 24 to 31 are the bill, which the quorum signs.
            if (position >= 24 && position < 32) continue;
            Bills memory bills = simple();
            bills.pages[0].lines[position] ^= 0x01;
            approve(bills);
            refuse(bills, Ledger.CeilingNotSigned.selector);
        }
    }

    function test_refusesACeilingSignedByAnyOtherKey() public {
        uint256[4] memory keys = [FOREIGN_KEY, meterKey(2), orchestratorKey(1), walletKey(1)];
        for (uint256 i = 0; i < keys.length; ++i) {
            Bills memory bills = simple();
            bills.pages[0].signatures = attest(bills, bill(1, 100), keys[i]);
            refuse(bills, Ledger.CeilingNotSigned.selector);
        }
    }

    function test_refusesACeilingReplayedFromAnotherDayOrRevision() public {
        Bills memory bills = simple();
        bills.pages[0].signatures = draft(DAY - 1, 1, lines(bill(1, 100))).pages[0].signatures;
        refuse(bills, Ledger.CeilingNotSigned.selector);
        bills.pages[0].signatures = draft(DAY, 2, lines(bill(1, 100))).pages[0].signatures;
        refuse(bills, Ledger.CeilingNotSigned.selector);
    }

    function test_billsNobodyWhoHasRevokedTheirMeterKey() public {
        Mandate memory revoked = mandateOf(1);
        revoked.meterKey = address(0);
        setMandate(1, revoked);
        wait(GRACE);
        Bills memory bills = simple();
        refuse(bills, Ledger.CeilingNotSigned.selector);
        // This recovers to the zero address, which is also what a revoked key is.
        bills.pages[0].signatures = new bytes(64);
        refuse(bills, Ledger.CeilingNotSigned.selector);
    }

    function test_billsNobodyWhoIsNotAMember() public {
        refuse(draft(DAY, 1, lines(bill(0, 1))), Ledger.MisplacedLine.selector);
        Bills memory bills = draft(DAY, 1, lines(bill(MEMBERS + 1, 1)));
        post(bills, 0);
        vm.expectPartialRevert(Ledger.MisplacedLine.selector);
        send(bills, 1);
    }

    function test_refusesAMissingSignature() public {
        Bills memory bills = simple();
        bills.endorsements = endorse(digestOf(address(ledger), bills), 2);
        refuse(bills, Registry.QuorumNotMet.selector);
    }

    function test_refusesADuplicateSignature() public {
        Bills memory bills = simple();
        bills.endorsements[2] = bills.endorsements[1];
        refuse(bills, Registry.DuplicateEndorsement.selector);
        bills.endorsements[2] = bills.endorsements[0];
        refuse(bills, Registry.DuplicateEndorsement.selector);
    }

    function test_refusesAForeignSignature() public {
        Bills memory bills = simple();
        bills.endorsements[2] = endorsement(digestOf(address(ledger), bills), 4, FOREIGN_KEY);
        refuse(bills, Registry.ForeignEndorsement.selector);
    }

    function test_refusesSignaturesReplayedFromAnotherDayOrRevision() public {
        Bills memory bills = simple();
        bills.endorsements = draft(DAY - 1, 1, lines(bill(1, 100))).endorsements;
        refuse(bills, Registry.ForeignEndorsement.selector);
        bills.endorsements = draft(DAY, 2, lines(bill(1, 100))).endorsements;
        refuse(bills, Registry.ForeignEndorsement.selector);
    }

    function test_refusesSignaturesReplayedFromAnotherContractOrChain() public {
        Bills memory bills = simple();
        bills.endorsements = endorse(digestOf(STRANGER, bills), 3);
        refuse(bills, Registry.ForeignEndorsement.selector);
        bills = simple();
        vm.chainId(block.chainid + 1);
        refuse(bills, Registry.ForeignEndorsement.selector);
    }

    function test_refusesOtherEvidenceThanTheQuorumSigned() public {
        Bills memory bills = simple();
        bills.header.evidenceHash = "other";
        refuse(bills, Registry.ForeignEndorsement.selector);
    }

    function test_refusesBillsThatMissTheSuppliersShareAndFeeByOneUnit(bool over) public {
        Bills memory bills = simple();
        (bills.header.supplierMicros, bills.header.feeMicros) = (
            over ? int128(91) : int128(89),
            10
        );
        approve(bills);
        refuse(bills, Ledger.BillsDoNotAddUp.selector);
        bills.header.supplierMicros = 90;
        approve(bills);
        post(bills, 0);
    }

    function test_refusesBillsThatMissTheirPageTotalByOneUnit(bool over) public {
        Bills memory bills = simple();
        bills.header.supplierMicros =
            bills.header.pageTotalsMicros[0] = over ? int128(101) : int128(99);
        approve(bills);
        refuse(bills, Ledger.BillsDoNotAddUp.selector);
    }

    function test_refusesOtherLinesThanTheQuorumSigned() public {
        Bills memory bills = draft(DAY, 1, lines(Line(1, 100, 40), Line(2, 100, 60)));
        bills.pages = draft(DAY, 1, lines(Line(1, 100, 60), Line(2, 100, 40))).pages;
        refuse(bills, Ledger.WrongPage.selector);
    }

    function test_refusesAPageThatEndsInsideALineOrLacksASignature() public {
        Bills memory bills = simple();
        bills.pages[0].signatures = "";
        refuse(bills, Ledger.WrongPage.selector);
        (bills.pages[0].lines, bills.pages[0].signatures) = (new bytes(63), new bytes(63));
        approve(bills);
        refuse(bills, Ledger.WrongPage.selector);
    }

    function test_refusesALineThatIsRepeatedOrOutOfOrder() public {
        refuse(draft(DAY, 1, lines(bill(2, 1), bill(2, 1))), Ledger.MisplacedLine.selector);
        refuse(draft(DAY, 1, lines(bill(2, 1), bill(1, 1))), Ledger.MisplacedLine.selector);
    }

    function test_refusesALineOnThePageBeforeOrAfterItsOwn() public {
        Bills memory bills = simple();
        append(bills, 0, bill(4, 1), meterKey(4));
        approve(bills);
        refuse(bills, Ledger.MisplacedLine.selector);

        bills = draft(DAY, 1, lines(bill(3, 1), bill(4, 0)));
        (bills.pages[1].lines, bills.pages[1].signatures) = ("", "");
        append(bills, 1, bill(3, 1), meterKey(3));
        approve(bills);
        post(bills, 0);
        vm.expectPartialRevert(Ledger.MisplacedLine.selector);
        send(bills, 1);
    }

    function test_refusesNoPagesTooManyOrATotalTooFew() public {
        refuse(draft(DAY, 1, lines(bill(2 * PAGE_SIZE, 1))), Ledger.MalformedSettlement.selector);
        Bills memory bills = simple();
        bills.header.pageTotalsMicros = new int128[](0);
        refuse(bills, Ledger.MalformedSettlement.selector);
        bills.header.pageHashes = new bytes32[](0);
        refuse(bills, Ledger.MalformedSettlement.selector);
    }

    function test_settlesFromTheSecondThatTheDayEnds() public {
        vm.warp(END - 1);
        refuse(simple(), Ledger.DayNotOver.selector);
        vm.warp(END);
        post(simple(), 0);
    }

    function test_refusesADayWithoutATariff() public {
        refuse(draft(DAY - 2, 1, lines(bill(1, 1))), Tariffs.NoTariff.selector);
    }

    function test_refusesASecondSettlement() public {
        refuse(settle(DAY, 1, lines(bill(1, 100))), Ledger.AlreadySettled.selector);
        refuse(draft(DAY, 1, lines(bill(1, 50))), Ledger.AlreadySettled.selector);
        vm.assertEq(balanceOf(1), -100);
    }

    function test_takesEachPageOnceAndInOrder() public {
        Bills memory bills = draft(DAY, 1, lines(bill(1, 10), bill(4, 20)));
        vm.expectPartialRevert(Ledger.WrongPage.selector);
        send(bills, 1);
        post(bills, 0);
        refuse(bills, Ledger.WrongPage.selector);
        post(bills, 1);
        vm.expectPartialRevert(Ledger.AlreadySettled.selector);
        send(bills, 1);
    }

    function test_refusesALaterPageUnderAHeaderThatNobodySigned() public {
        Bills memory forged = draft(DAY, 1, lines(bill(1, 10), bill(4, 20)));
        post(draft(DAY, 1, lines(bill(1, 10), Line(4, 20, 5))), 0);
        delete forged.endorsements;
        vm.expectPartialRevert(Ledger.WrongPage.selector);
        send(forged, 1);
    }

    function test_correctionPostsOnlyTheDifference(int48 first, int48 second, uint256 skip) public {
        settle(DAY, 1, lines(bill(1, first)));
        settle(DAY, uint32(uint256(between(skip, 2, 1025))), lines(bill(1, second)));
        vm.assertEq(balanceOf(1), -int256(second));
        vm.assertEq(reserve(), second);
    }

    function test_refusesARevisionThatIsZeroOlderOrTooFarAhead() public {
        refuse(draft(DAY, 0, lines(bill(1, 1))), Revisions.RevisionOutOfOrder.selector);
        settle(DAY, 5, lines(bill(1, 1)));
        refuse(draft(DAY, 4, lines(bill(1, 2))), Revisions.RevisionOutOfOrder.selector);
        refuse(draft(DAY, 5 + 1025, lines(bill(1, 2))), Revisions.RevisionOutOfOrder.selector);
        settle(DAY, 5 + 1024, lines(bill(1, 2)));
    }

    function test_correctionAddsALateMemberWithoutTheOthersSigningAgain() public {
        settle(DAY, 1, lines(Line(2, 100, 90)));
        Bills memory bills = draft(DAY, 2, lines(bill(1, -30), Line(2, 100, 70)));
        bills.pages[0].signatures = bytes.concat(
            attest(bills, bill(1, -30), meterKey(1)),
            new bytes(64)
        );
        post(bills, 0);
        vm.assertEq(balanceOf(1), 30);
        vm.assertEq(balanceOf(2), -70);
    }

    function test_correctionNeedsANewSignatureForANewCeilingOrNewReadings() public {
        settle(DAY, 1, lines(bill(1, 100)));
        Bills memory bills = draft(DAY, 2, lines(bill(1, 101)));
        bills.pages[0].signatures = new bytes(64);
        refuse(bills, Ledger.CeilingNotSigned.selector);
        bills = draft(DAY, 2, lines(bill(1, 100)));
        bills.pages[0].lines[63] ^= 0x01;
        approve(bills);
        refuse(bills, Ledger.CeilingNotSigned.selector);
    }

    function test_correctionKeepsBelowTheCeilingThatStands() public {
        settle(DAY, 1, lines(Line(1, 100, 90)));
        refuse(draft(DAY, 2, lines(Line(1, 100, 101))), Ledger.BillAboveCeiling.selector);
    }

    function test_correctionCannotDropAMemberOrAPage() public {
        settle(DAY, 1, lines(bill(1, -10), bill(2, -20)));
        refuse(draft(DAY, 2, lines(bill(1, -10))), Ledger.LineDropped.selector);
        refuse(draft(DAY, 2, lines(bill(2, -20))), Ledger.LineDropped.selector);
        settle(DAY - 1, 1, lines(bill(1, -10), bill(4, -20)));
        refuse(draft(DAY - 1, 2, lines(bill(1, -10))), Ledger.MalformedSettlement.selector);
    }

    function test_refusesALieAboutWhatWasPosted() public {
        Bills memory bills = simple();
        bills.pages[0].postedLines = pack(Line(1, 100, -500));
        refuse(bills, Ledger.WrongPostedLines.selector);
        settle(DAY, 1, lines(bill(1, 100)));
        bills = draft(DAY, 2, lines(bill(1, 100)));
        bills.pages[0].postedLines = "";
        refuse(bills, Ledger.WrongPostedLines.selector);
    }

    function test_aLaterRevisionTakesOverFromAnUnfinishedOne() public {
        fundReserve(1000);
        Bills memory abandoned = draft(DAY, 1, lines(bill(1, -10), bill(4, -20)));
        post(abandoned, 0);
        settle(DAY, 2, lines(bill(1, -11), bill(4, -22)));
        vm.expectPartialRevert(Revisions.RevisionOutOfOrder.selector);
        send(abandoned, 1);
        vm.assertEq(balanceOf(1), 11);
        vm.assertEq(balanceOf(4), 22);
        vm.assertEq(ledger.collectable(), 967);
    }

    function simple() private view returns (Bills memory) {
        return draft(DAY, 1, lines(bill(1, 100)));
    }
}
