// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Deliveries} from "../../contracts/Deliveries.sol";
import {Exchange} from "../../contracts/Exchange.sol";
import {Fills} from "../../contracts/libraries/Fills.sol";
import {Revisions} from "../../contracts/libraries/Revisions.sol";
import {OrderBook} from "../../contracts/OrderBook.sol";
import {Registry} from "../../contracts/Registry.sol";
import {Tariffs} from "../../contracts/Tariffs.sol";
import {Gate, Trading} from "../../contracts/Types.sol";
import {Matching, Result, Trade} from "./support/Matching.sol";
import {between, vm} from "./support/Vm.sol";

/// @dev Order 0 offers 1 kWh at noon from 0.15, and order 1 bids for it up to 0.25, fee included.
/// Orders 2 and 3 offer and bid for 5 kWh at noon and in the glut, at limits beyond the tariff.
/// Order n is member n + 1's.
contract ClearingTest is Matching {
    int256 private constant FUNDS = 10e6;

    function setUp() public {
        found();
        publish(tariffOf(DAY, Trading.Open));
        for (uint24 member = 1; member <= 4; ++member) deposit(member, FUNDS);
        fillBook();
    }

    function test_deliversATradeAtAnyPriceAndQuantityWithinBothOrders(uint256 a, uint256 b) public {
        (int256 wh, int256 price) = (between(a, 1, 1000), between(b, 150_000, 240_000));
        seal();
        clear(draft(Trade(12, 0, 1, uint32(uint256(wh)), int32(price))));
        (int256 value, int256 fee) = ((wh * price) / 1000, wh * 10);
        vm.assertEq(lockedOf(2), value + fee);
        vm.assertEq(lockedOf(4), 0);
        deliver();
        vm.assertEq(balanceOf(1), FUNDS + value);
        vm.assertEq(balanceOf(2), FUNDS - value - fee);
        vm.assertEq(reserve(), fee);
        vm.assertEq(lockedOf(2), 0);
    }

    function test_theSellerPaysAtANegativePriceAndBothSidesRoundAlike() public {
        seal();
        clear(draft(Trade(GLUT, 2, 3, 3, -50_500)));
        deliver();
        vm.assertEq(balanceOf(3), FUNDS - 151);
        vm.assertEq(balanceOf(4), FUNDS + 151 - 30);
    }

    function test_refusesAPriceOneUnitPastEitherLimit() public {
        seal();
        refuse(draft(Trade(12, 0, 1, 1000, 149_999)), Fills.PriceBeyondLimit.selector);
        refuse(draft(Trade(12, 0, 1, 1000, 240_001)), Fills.PriceBeyondLimit.selector);
        clear(twice(Trade(12, 0, 1, 500, 150_000), Trade(12, 0, 1, 500, 240_000)));
    }

    function test_withoutAFeeABidPaysUpToItsWholeLimit() public {
        Tariffs.Tariff memory tariff = tariffOf(DAY, Trading.Open);
        tariff.tradeFeeMicros = 0;
        publish(tariff);
        seal();
        clear(draft(Trade(12, 0, 1, 1000, 250_000)));
        deliver();
        vm.assertEq(balanceOf(2), FUNDS - 250_000);
        vm.assertEq(reserve(), 0);
    }

    function test_aGoodFillDoesNotMakeUpForOnePastTheLimit() public {
        seal();
        refuse(twice(fair(999), Trade(12, 0, 1, 1, 149_999)), Fills.PriceBeyondLimit.selector);
        refuse(twice(fair(999), Trade(12, 0, 1, 1, 240_001)), Fills.PriceBeyondLimit.selector);
    }

    function test_refusesAPriceOneUnitOutsideTheTariff() public {
        seal();
        refuse(draft(Trade(12, 2, 3, 1000, EXPORT - 1)), Fills.PriceOutsideTariff.selector);
        refuse(draft(Trade(12, 2, 3, 1000, IMPORT + 1)), Fills.PriceOutsideTariff.selector);
        refuse(draft(Trade(GLUT, 2, 3, 1000, -EXPORT - 1)), Fills.PriceOutsideTariff.selector);
        clear(twice(Trade(12, 2, 3, 1000, EXPORT), Trade(12, 2, 3, 1000, IMPORT)));
    }

    function test_refusesAnExchangePriceOutsideTheTariff() public {
        seal();
        Result memory result = draft(fair(1000));
        int32[3] memory prices = [EXPORT - 1, IMPORT + 1, IMPORT];
        for (uint256 i = 0; i < prices.length; ++i) {
            result.header.pricesMicros[23] = prices[i];
            approve(result);
            if (i < 2) vm.expectPartialRevert(Fills.PriceOutsideTariff.selector);
            send(result, 0);
        }
    }

    function test_refusesOneWhMoreThanEitherOrder() public {
        seal();
        refuse(draft(Trade(12, 0, 3, 1001, 200_000)), Fills.Overfilled.selector);
        refuse(draft(Trade(12, 2, 1, 1001, 200_000)), Fills.Overfilled.selector);
    }

    function test_partialFillsAddUpToNoMoreThanTheOrder(uint256 share) public {
        uint32 part = uint32(uint256(between(share, 1, 999)));
        seal();
        refuse(twice(fair(part), Trade(12, 0, 3, 1001 - part, 200_000)), Fills.Overfilled.selector);
        clear(twice(fair(part), Trade(12, 0, 3, 1000 - part, 200_000)));
        deliver();
        vm.assertEq(balanceOf(1), FUNDS + 200_000);
    }

    function test_refusesATradeInASlotThatWasNotOrdered() public {
        seal();
        refuse(draft(Trade(11, 0, 1, 1, 200_000)), Fills.SlotNotOrdered.selector);
        refuse(draft(Trade(GLUT, 0, 3, 1, 200_000)), Fills.SlotNotOrdered.selector);
    }

    function test_refusesFillsThatComeBackToASlot() public {
        seal();
        Trade memory whole = Trade(12, 2, 3, 5000, 200_000);
        bytes[] memory fills = add(add(fillsOf(whole), Trade(GLUT, 2, 3, 1, 0)), whole);
        refuse(draft(1, fills, ONE_PAGE), Fills.SlotNotOrdered.selector);
    }

    function test_refusesFillsThatEndInsideAFill() public {
        seal();
        bytes[] memory fills = fillsOf(fair(1));
        fills[0] = bytes.concat(fills[0], hex"00");
        refuse(draft(1, fills, ONE_PAGE), Fills.MalformedFills.selector);
    }

    function test_refusesToFillACancelledOrder() public {
        cancel(2, 1);
        seal();
        refuse(draft(fair(1000)), Exchange.OrderWasCancelled.selector);
        clear(draft(Trade(12, 0, 3, 1000, 200_000)));
    }

    function test_refusesEnergyOrMoneyThatDoesNotBalance() public {
        seal();
        bytes[] memory fills = fillsOf(fair(1000));
        fills[1] = fill(Trade(12, 0, 1, 1000, 200_001), 0);
        refuse(draft(1, fills, ONE_PAGE), Exchange.MoneyUnbalanced.selector);
        fills = fillsOf(Trade(GLUT, 2, 3, 1000, 0));
        fills[3] = fill(Trade(GLUT, 2, 3, 999, 0), 2);
        refuse(draft(1, fills, ONE_PAGE), Exchange.EnergyUnbalanced.selector);
    }

    function test_refusesOrdersThatAreNotTheBooks() public {
        seal();
        Result memory result = draft(Trade(12, 0, 3, 2000, 200_000));
        result.pages[0].orders[0].legs = pack(offer(12, 2000, 150_000));
        refuse(result, Exchange.WrongPage.selector);
        legsIn[day][gate].push(pack(bid(12, 1000, 250_000)));
        refuse(draft(Trade(12, 0, 4, 1000, 200_000)), Exchange.WrongPage.selector);
    }

    function test_refusesOtherFillsThanTheQuorumSigned() public {
        seal();
        Result memory result = draft(fair(1000));
        result.pages = draft(fair(999)).pages;
        refuse(result, Exchange.WrongPage.selector);
    }

    function test_refusesOtherPricesThanTheTariffs() public {
        seal();
        Result memory result = draft(fair(1000));
        result.pages[0].importMicros[0] += 1;
        refuse(result, Exchange.MalformedClearing.selector);
        (result.pages[0].importMicros, result.pages[0].exportMicros) = (
            flat(23, IMPORT),
            flat(25, EXPORT)
        );
        (result.pages[0].exportMicros[0], result.pages[0].exportMicros[GLUT + 1]) = (
            IMPORT,
            -EXPORT
        );
        refuse(result, Exchange.MalformedClearing.selector);
    }

    function test_refusesAClearingWithoutPagesOrAPriceForEachSlot() public {
        seal();
        Result memory result = draft(fair(1000));
        result.header.pricesMicros = flat(SLOTS - 1, IMPORT);
        refuse(result, Exchange.MalformedClearing.selector);
        result = draft(fair(1000));
        result.header.pageHashes = new bytes32[](0);
        refuse(result, Exchange.MalformedClearing.selector);
    }

    function test_needsAQuorumThatSignedThisSeed() public {
        seal();
        Result memory result = draft(fair(1000));
        result.endorsements = endorse(digestOf(result), 2);
        refuse(result, Registry.QuorumNotMet.selector);
        seed = "another";
        refuse(draft(fair(1000)), Registry.ForeignEndorsement.selector);
    }

    function test_anAuctionAlsoNeedsItsSellersOrchestrator() public {
        publish(tariffOf(DAY, Trading.Auction));
        seal();
        Result memory result = draft(fair(1000));
        Exchange.FilledOrder memory sold = result.pages[0].orders[0];
        bytes[4] memory wrong = [
            bytes(""),
            outcome(1, 0, sold.fills, orchestratorKey(2)),
            outcome(2, 0, sold.fills, orchestratorKey(1)),
            outcome(1, 0, fill(fair(999), 1), orchestratorKey(1))
        ];
        for (uint256 i = 0; i < wrong.length; ++i) {
            sold.signature = wrong[i];
            refuse(result, OrderBook.NotSigned.selector);
        }
        sold.signature = outcome(1, 0, sold.fills, orchestratorKey(1));
        clear(result);
    }

    function test_refusesToClearADayWhoseMarketWasWithdrawn() public {
        publish(tariffOf(DAY, Trading.Closed));
        seal();
        refuse(draft(fair(1000)), OrderBook.NoMarket.selector);
    }

    function test_sealsOnceFromTheSecondThatTheGateCloses() public {
        vm.warp(DAY_AHEAD - 1);
        refuse(draft(fair(1000)), Exchange.NotSealed.selector);
        vm.expectPartialRevert(Deliveries.TooEarly.selector);
        exchange.seal(day, gate);
        seal();
        vm.expectPartialRevert(Exchange.AlreadySealed.selector);
        exchange.seal(day, gate);
    }

    function test_takesNoPageFromTheSecondThatTheDayBegins() public {
        seal();
        Result memory result = draft(1, fillsOf(fair(1000)), 2);
        vm.warp(START - 1);
        send(result, 0);
        vm.warp(START);
        vm.expectPartialRevert(Exchange.TooLate.selector);
        send(result, 1);
        refuse(draft(2, fillsOf(fair(1000)), ONE_PAGE), Exchange.TooLate.selector);
    }

    function test_clearsABookOnce() public {
        seal();
        clear(draft(fair(600)));
        refuse(draft(fair(600)), Exchange.AlreadyCleared.selector);
        refuse(draft(2, fillsOf(fair(600)), ONE_PAGE), Exchange.AlreadyCleared.selector);
    }

    function test_balancesATradeWhoseSidesAreOnDifferentPages(uint256 size) public {
        seal();
        clear(draft(1, fillsOf(Trade(12, 0, 3, 1000, 200_000)), uint256(between(size, 1, 3))));
        deliver();
        vm.assertEq(balanceOf(1), FUNDS + 200_000);
        vm.assertEq(balanceOf(4), FUNDS - 210_000);
    }

    function test_refusesAnOverfillAcrossPages() public {
        seal();
        bytes[] memory fills = add(fillsOf(fair(600)), Trade(12, 0, 3, 600, 200_000));
        Result memory result = draft(1, fills, 2);
        send(result, 0);
        vm.expectPartialRevert(Fills.Overfilled.selector);
        send(result, 1);

        // The quorum signs the same two orders as two pages, each of which keeps to their limits.
        replaces = 1;
        result = draft(2, fillsOf(Trade(12, 2, 3, 5000, 200_000)), 2);
        result.pages[1] = result.pages[0];
        approve(result);
        send(result, 0);
        vm.expectPartialRevert(Exchange.WrongPage.selector);
        send(result, 1);
    }

    function test_refusesAClearingThatLeavesOutOrders() public {
        seal();
        Result memory result = draft(1, noFills(), 2);
        Exchange.Page memory first = result.pages[0];
        result.pages = new Exchange.Page[](1);
        result.pages[0] = first;
        approve(result);
        refuse(result, Exchange.WrongPage.selector);
    }

    function test_refusesALaterPageUnderAHeaderThatNobodySigned() public {
        seal();
        send(draft(1, noFills(), 2), 0);
        Result memory forged = draft(1, fillsOf(fair(1000)), 2);
        delete forged.endorsements;
        vm.expectPartialRevert(Exchange.WrongPage.selector);
        send(forged, 1);
    }

    function test_aLaterRevisionLeavesNothingOfAnUnfinishedOne() public {
        seal();
        refuse(draft(0, noFills(), 2), Revisions.RevisionOutOfOrder.selector);
        send(draft(2, fillsOf(Trade(12, 0, 3, 1000, 200_000)), 2), 0);
        refuse(draft(1, noFills(), 2), Revisions.RevisionOutOfOrder.selector);
        refuse(draft(3, fillsOf(fair(1000)), 2), Registry.ForeignEndorsement.selector);
        replaces = 2;
        clear(draft(3, fillsOf(fair(1000)), 2));
        deliver();
        vm.assertEq(balanceOf(1), FUNDS + 200_000);
        vm.assertEq(balanceOf(4), FUNDS);
    }

    function test_aSlopeRaisesTheImportPriceByThePlannedLoad() public {
        publishSlope();
        seal();
        refuse(
            loaded(Trade(12, 2, 3, 1000, IMPORT + 20_001), SLOTS),
            Fills.PriceOutsideTariff.selector
        );
        refuse(loaded(fair(1000), SLOTS - 1), Exchange.MalformedClearing.selector);
        clear(loaded(Trade(12, 2, 3, 1000, IMPORT + 20_000), SLOTS));
    }

    function test_refusesAPlannedLoadWithoutASlopeOrAWeekAhead(bool weekAhead) public {
        if (weekAhead) {
            publishSlope();
            gate = Gate.WeekAhead;
            fillBook();
        }
        seal();
        refuse(loaded(fair(1000), SLOTS), Exchange.MalformedClearing.selector);
        clear(draft(fair(1000)));
    }

    function test_deliversOnceFromTheSecondThatTheDayEnds() public {
        seal();
        clear(draft(fair(1000)));
        vm.warp(END - 1);
        vm.expectPartialRevert(Deliveries.TooEarly.selector);
        exchange.deliver(day, gate, 4);
        deliver();
        vm.expectPartialRevert(Deliveries.NothingToDeliver.selector);
        exchange.deliver(day, gate, 4);
    }

    function test_nothingIsCollectedWhileABuyerHasPaidAndTheirSellerWaits() public {
        seal();
        clear(draft(Trade(12, 2, 1, 1000, 200_000)));
        vm.warp(END);
        for (uint256 order = 0; order < 4; ++order) {
            vm.assertEq(ledger.collectable(), 0);
            exchange.deliver(day, gate, 1);
            wait(WINDOW);
        }
        vm.assertEq(ledger.collectable(), 10_000);
    }

    function test_anAbandonedBookTradesNothingAndLocksNobodyIn(bool begun) public {
        if (begun) {
            seal();
            send(draft(1, fillsOf(Trade(12, 0, 3, 1000, 200_000)), 2), 0);
        }
        deliver();
        for (uint24 member = 1; member <= 4; ++member) vm.assertEq(cashOut(member), FUNDS);
    }

    function fillBook() private {
        place(1, offer(12, 1000, 150_000));
        place(2, bid(12, 1000, 250_000));
        place(3, bytes.concat(pack(offer(12, 5000, 0)), pack(offer(GLUT, 5000, -200_000))));
        place(4, bytes.concat(pack(bid(12, 5000, 400_000)), pack(bid(GLUT, 5000, 400_000))));
    }

    function publishSlope() private {
        Tariffs.Tariff memory tariff = tariffOf(DAY, Trading.Open);
        tariff.slopeMicros = 2000;
        publish(tariff);
    }

    /// @dev With 10 kWh planned from the grid at noon.
    function loaded(Trade memory trade, uint256 slots) private view returns (Result memory result) {
        result = draft(trade);
        result.header.gridLoadWh = new uint32[](slots);
        result.header.gridLoadWh[12] = 10_000;
        approve(result);
    }

    function twice(Trade memory first, Trade memory second) private view returns (Result memory) {
        return draft(1, add(fillsOf(first), second), ONE_PAGE);
    }

    function fair(uint32 wh) private pure returns (Trade memory) {
        return Trade(12, 0, 1, wh, 200_000);
    }
}
