// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Accounts} from "../../contracts/Accounts.sol";
import {Exchange} from "../../contracts/Exchange.sol";
import {Ledger} from "../../contracts/Ledger.sol";
import {Members} from "../../contracts/Members.sol";
import {OrderBook} from "../../contracts/OrderBook.sol";
import {Registry} from "../../contracts/Registry.sol";
import {Tariffs} from "../../contracts/Tariffs.sol";
import {Gate, Mandate, Safeguards, Trading} from "../../contracts/Types.sol";
import {Billing, Bills, Line, Readings} from "./support/Billing.sol";
import {Matching, Result, Trade} from "./support/Matching.sol";
import {vm} from "./support/Vm.sol";

/// @dev Thirteen call sequences that succeed against version 1 of the contracts, and must not here.
contract AttacksTest is Matching, Billing {
    uint24 private constant PAST = DAY - 30;

    function setUp() public {
        found();
        publish(tariffOf(DAY, Trading.Open));
        publish(tariffOf(PAST, Trading.Closed));
    }

    function test_aMembersOwnMeterKeyMintsNoCredit() public {
        fundReserve(10_000e6);
        Mandate memory own = mandateOf(1);
        own.meterKey = vm.addr(FOREIGN_KEY);
        setMandate(1, own);
        setReadings(1, Readings(0, 1e9, 0, "a gigawatt hour"));
        Bills memory bills = draft(PAST, 1, lines(bill(1, -100_000e6)));
        bills.pages[0].signatures = attest(bills, bill(1, -100_000e6), FOREIGN_KEY);
        refuse(bills, Ledger.CeilingNotSigned.selector);
        approveMeterKey(1, own.meterKey);
        refuse(bills, Ledger.BeyondCapacity.selector);
    }

    function test_aPlannedLoadRaisesNoPriceAboveTheCap() public {
        Tariffs.Tariff memory tariff = tariffOf(DAY, Trading.Open);
        tariff.slopeMicros = 1000;
        publish(tariff);
        place(1, offer(3, 1000, 100_000));
        seal();
        Result memory result = draft(1, noFills(), ONE_PAGE);
        result.header.gridLoadWh = new uint32[](SLOTS);
        result.header.gridLoadWh[3] = uint32(PRICE_CAP - IMPORT) + 1;
        approve(result);
        refuse(result, Exchange.PriceAboveCap.selector);
        --result.header.gridLoadWh[3];
        approve(result);
        clear(result);
    }

    function test_theOperatorCannotBillAPastDayAtAnyPriceAndCollectAtOnce() public {
        Tariffs.Tariff memory dear = tariffOf(PAST - 1, Trading.Closed);
        dear.importMicros = flat(SLOTS, 2000e6);
        vm.expectPartialRevert(Tariffs.PriceAboveCap.selector);
        publish(dear);
        deposit(1, 100e6);
        settle(PAST, 1, lines(bill(1, 100e6)));
        vm.assertEq(ledger.collectable(), 0);
    }

    function test_anUnfinishedRevisionPaysNothingOut() public {
        fundReserve(100e6);
        settle(PAST, 1, lines(bill(1, 0), bill(4, 0)));
        post(draft(PAST, 2, lines(Line(1, 0, -50e6), bill(4, 0))), 0);
        vm.assertEq(ledger.withdrawableOf(1), 0);
    }

    function test_changingKeysJustBeforeFailsNoSettlement() public {
        Bills memory bills = draft(PAST, 1, lines(bill(1, 5), bill(2, 5)));
        setMandate(2, mandateOf(8));
        setMandate(2, mandateOf(9));
        post(bills, 0);
    }

    function test_changingKeysJustBeforeFailsNoAuction() public {
        publish(tariffOf(DAY, Trading.Auction));
        deposit(2, 10e6);
        place(5, offer(3, 1000, 100_000));
        place(2, bid(3, 1000, 300_000));
        seal();
        Result memory result = draft(Trade(3, 0, 1, 1000, 200_000));
        Exchange.FilledOrder memory sold = result.pages[0].orders[0];
        sold.signature = outcome(1, 0, sold.fills, orchestratorKey(5));
        setMandate(5, mandateOf(8));
        setMandate(5, mandateOf(9));
        clear(result);
    }

    function test_aResultSignedEarlyUndoesNoCorrection() public {
        Bills memory stale = draft(PAST, 1000, lines(bill(1, 30e6)));
        settle(PAST, 1, lines(bill(1, 30e6)));
        settle(PAST, 2, lines(bill(1, 3e6)));
        stale.pages[0].postedLines = postedLines[PAST][0];
        refuse(stale, Registry.ForeignEndorsement.selector);
        // Nor can a quorum be brought to sign the member's early ceiling afresh.
        stale.replaces = 2;
        approve(stale);
        refuse(stale, Ledger.CeilingNotSigned.selector);
    }

    function test_aMaturedNoticeDoesNotCoverTheProceedsOfASale() public {
        deposit(1, 100e6);
        deposit(2, 200e6);
        place(1, offer(3, 500_000, 100_000));
        place(2, bid(3, 500_000, 300_000));
        seal();
        clear(draft(Trade(3, 0, 1, 500_000, 200_000)));
        giveNotice(1, 100e6);
        settle(PAST, 1, lines(bill(1, 100e6)));
        deliver();
        vm.expectPartialRevert(Accounts.InsufficientFunds.selector);
        withdraw(1);
    }

    function test_aSellerWhoSignsNothingIsStillBilled() public {
        deposit(2, 200e6);
        place(1, offer(3, 500_000, 100_000));
        place(2, bid(3, 500_000, 300_000));
        seal();
        clear(draft(Trade(3, 0, 1, 500_000, 100_000)));
        deliver();
        exchange.noteSales(day, gate, 0, listed(1, 500_000), 1);
        silence(1);
        settle(DAY, 1, lines(bill(1, 150e6)));
        vm.assertEq(balanceOf(1), -100e6);
    }

    function test_aWeekAheadBookIsFinalADayBeforeTheDayAheadGate() public {
        gate = Gate.WeekAhead;
        place(1, offer(12, 10_000, 100_000));
        seal();
        Result memory held = draft(1, noFills(), ONE_PAGE);
        vm.warp(DAY_AHEAD - 1 days);
        refuse(held, Exchange.TooLate.selector);
        vm.warp(DAY_AHEAD - 1 days - 1);
        clear(held);
    }

    function test_aLookAlikeMeterKeyIsAnotherKey() public {
        Mandate memory mandate = mandateOf(1);
        mandate.meterKey = address(uint160(mandate.meterKey) ^ (1 << 159));
        setMandate(1, mandate);
        approveMeterKey(1, mandate.meterKey);
        wait(GRACE);
        refuse(draft(PAST, 1, lines(bill(1, 1))), Ledger.CeilingNotSigned.selector);
    }

    function test_aRemovedMemberNeitherTradesNorIsBilled() public {
        setStanding(5, Members.Status.Active, 1000e6);
        place(1, offer(3, 3_000_000, 100_000));
        place(5, bid(3, 3_000_000, 300_000));
        setStanding(5, Members.Status.Removed, 0);
        seal();
        refuse(draft(Trade(3, 0, 1, 3_000_000, 290_000)), OrderBook.MemberNotActive.selector);
        clear(draft(1, noFills(), ONE_PAGE));
        deliver();
        vm.assertEq(lockedOf(5), 0);
        Bills memory bills = draft(DAY, 1, lines(bill(5, 1)));
        post(bills, 0);
        vm.expectPartialRevert(Ledger.MemberRemoved.selector);
        send(bills, 1);
    }

    function test_aWalletWithBothAKeyAndCodeJoinsAndCancels() public {
        vm.etch(wallet(7), address(token).code);
        admit(application(wallet(7), walletKey(7), mandateOf(7)));
        relay(byWallet(7, 1, offer(3, 1, 1)));
        exchange.relayCancellation(7, day, gate, 0, cancellation(0, walletKey(7)));
    }

    function test_aFullAccountStopsNoDelivery() public {
        Safeguards memory widest = safeguards();
        widest.maxPriceMicros = uint32(type(int32).max);
        widest.defaultCapacityWatts = type(uint40).max;
        found(token, widest);
        token.approve(address(ledger), type(uint256).max);
        publish(tariffOf(DAY, Trading.Open));
        for (uint24 past = PAST - 128; past <= PAST; ++past) {
            publish(tariffOf(past, Trading.Closed));
            if (past < PAST) settle(past, 1, lines(bill(1, type(int64).min)));
        }
        refuse(draft(PAST, 1, lines(bill(1, -1))), Accounts.BalanceOutOfRange.selector);
        deposit(2, 10e6);
        place(1, offer(3, 1000, 100_000));
        place(2, bid(3, 1000, 300_000));
        seal();
        clear(draft(Trade(3, 0, 1, 1000, 200_000)));
        deliver();
        vm.assertEq(lockedOf(2), 0);
        (, int64 shown, , ) = ledger.accounts(1);
        vm.assertEq(shown, int256(type(int64).max));
    }
}
