// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Accounts} from "../../contracts/Accounts.sol";
import {Ledger} from "../../contracts/Ledger.sol";
import {Registry} from "../../contracts/Registry.sol";
import {Tariffs} from "../../contracts/Tariffs.sol";
import {Endorsement, Trading} from "../../contracts/Types.sol";
import {Billing, Bills, Line, Readings} from "./support/Billing.sol";
import {vm} from "./support/Vm.sol";

/// @dev What can be undone in the dispute window, and what cannot leave the ledger during it.
contract DisputesTest is Billing {
    function setUp() public {
        found();
        for (uint24 day = DAY - 2; day <= DAY; ++day) publish(tariffOf(day, Trading.Closed));
        fundReserve(1000);
        vm.warp(END);
    }

    function test_aQuorumVoidsACreditUntilTheSecondThatTheWindowEnds() public {
        settle(DAY - 1, 1, lines(bill(1, -100)));
        settle(DAY, 1, lines(bill(1, -100)));
        silence(1);
        wait(WINDOW - 1);
        settle(DAY, 2, lines(bill(1, 0)));
        vm.assertEq(balanceOf(1), 100);
        wait(1);
        refuse(draft(DAY - 1, 2, lines(bill(1, 0))), Ledger.DisputeWindowClosed.selector);
    }

    function test_aVoidChargesNothingAndANewSignatureUndoesIt() public {
        settle(DAY, 1, lines(bill(1, -100)));
        silence(1);
        refuse(draft(DAY, 2, lines(bill(1, 1))), Ledger.CeilingBeyondBound.selector);
        settle(DAY, 2, lines(bill(1, 0)));
        wait(100 days);
        resetReadings(1);
        settle(DAY, 3, lines(bill(1, -90)));
        vm.assertEq(balanceOf(1), 90);
    }

    function test_aLineThatClaimsAnythingNeedsASignature() public {
        Readings[4] memory claims = [
            Readings(1, 0, uint16(SLOTS), 0),
            Readings(0, 1, uint16(SLOTS), 0),
            Readings(0, 0, uint16(SLOTS - 1), 0),
            Readings(0, 0, uint16(SLOTS), "readings")
        ];
        for (uint256 i = 0; i < claims.length; ++i) {
            setReadings(1, claims[i]);
            Bills memory bills = draft(DAY, 1, lines(bill(1, 0)));
            bills.pages[0].signatures = new bytes(64);
            refuse(bills, Ledger.CeilingNotSigned.selector);
        }
    }

    function test_aQuorumCannotReopenTheWindowByItself() public {
        settle(DAY, 1, lines(Line(1, -100, -100), bill(2, 5)));
        wait(WINDOW);
        settle(DAY, 2, lines(Line(1, -100, -101), bill(2, 4)));
        settle(DAY, 3, lines(bill(1, -99), bill(2, 4)));
        silence(1);
        refuse(draft(DAY, 4, lines(bill(1, 0), bill(2, 4))), Ledger.DisputeWindowClosed.selector);
    }

    function test_aLateOrBetterReadingCanBeVoidedInAWindowOfItsOwn() public {
        settle(DAY, 1, lines(bill(1, -10)));
        wait(100 days);
        settle(DAY, 2, lines(bill(1, -500), bill(2, 1)));
        vm.assertEq(ledger.disputableUntil(DAY, 2), block.timestamp + WINDOW);
        wait(WINDOW - 1);
        silence(1);
        silence(2);
        settle(DAY, 3, lines(bill(1, 0), bill(2, 0)));
        vm.assertEq(reserve(), 1000);
    }

    function test_aPageThatWasHeldBackHasItsWholeWindow() public {
        Bills memory bills = draft(DAY, 1, lines(bill(1, 1), bill(4, -100)));
        post(bills, 0);
        wait(WINDOW);
        post(bills, 1);
        silence(4);
        settle(DAY, 2, lines(bill(1, 1), bill(4, 0)));
        vm.assertEq(balanceOf(4), 0);
    }

    function test_aNoticeCoversNoCreditThatCameAfterIt() public {
        deposit(1, 100);
        giveNotice(1, 100);
        wait(NOTICE);
        settle(DAY - 1, 1, lines(bill(1, -500)));
        settle(DAY, 1, lines(bill(1, 70)));
        withdraw(1);
        vm.assertEq(microsAt(wallet(1)), 30);
        vm.assertEq(cashOut(1), 500);
    }

    function test_aNoticeLapsesAWeekAfterItIsDue() public {
        deposit(1, 100);
        deposit(2, 100);
        giveNotice(1, 100);
        giveNotice(2, 100);
        wait(NOTICE + 7 days - 1);
        withdraw(1);
        wait(1);
        vm.expectPartialRevert(Accounts.WithdrawalLapsed.selector);
        withdraw(2);
        vm.assertEq(ledger.fundsOf(2), 100);
    }

    function test_theOperatorCollectsABillFromTheSecondThatItsWindowEnds() public {
        deposit(1, 100);
        settle(DAY, 1, lines(bill(1, 100)));
        wait(WINDOW - 1);
        vm.assertEq(ledger.collectable(), 1000);
        wait(1);
        vm.assertEq(ledger.collectable(), 1100);
    }

    function test_holdsEachBillBackForOneWindowToTwo(uint256[3] memory pauses) public {
        uint256[3] memory postedAt;
        for (uint24 i = 0; i < 3; ++i) {
            postedAt[i] = block.timestamp;
            settle(DAY - i, 1, lines(bill(1, int256(1 << i))));
            wait(pauses[i] % (2 * WINDOW));
            for (uint256 j = 0; j <= i; ++j) {
                uint256 age = block.timestamp - postedAt[j];
                bool isHeld = ledger.heldBack() & (1 << j) > 0;
                vm.assertTrue(isHeld ? age < 2 * WINDOW : age >= WINDOW, "it waits its time");
            }
        }
    }

    function test_aCreditOnAnUnfinishedSettlementIsNeitherPaidNorSecured() public {
        deposit(1, 50);
        settle(DAY - 2, 1, lines(bill(1, 0), bill(4, 0)));
        post(draft(DAY - 2, 2, lines(Line(1, 0, -500), bill(4, 0))), 0);
        post(draft(DAY - 2, 3, lines(Line(1, 0, -500), bill(4, 0))), 0);
        settle(DAY, 1, lines(bill(1, 0)));
        vm.assertEq(cashOut(1), 50);
        settle(DAY - 2, 4, lines(Line(1, 0, -5), bill(4, 0)));
        vm.assertEq(cashOut(1), 5);
    }

    function test_operatorAndQuorumCorrectATariffFromItsDayToTheEndOfItsWindow() public {
        Tariffs.Tariff memory tariff = tariffOf(DAY, Trading.Closed);
        tariff.importMicros[3] = IMPORT + 1;
        vm.warp(START - 1);
        refuseCorrection(tariff, correction(tariff), Tariffs.TariffFrozen.selector);
        vm.warp(START);
        correct(tariff, correction(tariff));
        vm.assertEq(registry.dearestImportOn(DAY), uint256(uint32(IMPORT + 1)));
        vm.warp(END + 100 days);
        settle(DAY, 1, lines(bill(1, 100)));
        wait(WINDOW - 1);
        correct(tariff, correction(tariff));
        wait(1);
        settle(DAY, 2, lines(bill(1, 90)));
        refuseCorrection(tariff, correction(tariff), Tariffs.TariffFrozen.selector);
    }

    function test_aCorrectionNeedsAQuorumForThisTariffAndThisTime() public {
        Tariffs.Tariff memory tariff = tariffOf(DAY, Trading.Closed);
        Endorsement[] memory endorsements = correction(tariff);
        tariff.rules = "other";
        refuseCorrection(tariff, endorsements, Registry.ForeignEndorsement.selector);
        tariff.rules = "";
        correct(tariff, endorsements);
        refuseCorrection(tariff, endorsements, Registry.ForeignEndorsement.selector);
    }

    function test_aCorrectionKeepsToTheCapAndToHowTheDayWasTraded() public {
        Tariffs.Tariff memory tariff = tariffOf(DAY, Trading.Open);
        refuseCorrection(tariff, correction(tariff), Tariffs.MalformedTariff.selector);
        (tariff.trading, tariff.tradeFeeMicros) = (Trading.Closed, 0);
        refuseCorrection(tariff, correction(tariff), Tariffs.MalformedTariff.selector);
        (tariff.tradeFeeMicros, tariff.importMicros[0]) = (TRADE_FEE, PRICE_CAP + 1);
        refuseCorrection(tariff, correction(tariff), Tariffs.PriceAboveCap.selector);
    }

    function correct(Tariffs.Tariff memory tariff, Endorsement[] memory endorsements) private {
        vm.prank(OPERATOR);
        registry.correctTariff(tariff, endorsements);
    }

    function refuseCorrection(
        Tariffs.Tariff memory tariff,
        Endorsement[] memory endorsements,
        bytes4 reason
    ) private {
        vm.expectPartialRevert(reason);
        correct(tariff, endorsements);
    }
}
