// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Deliveries} from "../../contracts/Deliveries.sol";
import {Exchange} from "../../contracts/Exchange.sol";
import {Ledger} from "../../contracts/Ledger.sol";
import {Fills} from "../../contracts/libraries/Fills.sol";
import {Members} from "../../contracts/Members.sol";
import {OrderBook} from "../../contracts/OrderBook.sol";
import {Trading} from "../../contracts/Types.sol";
import {Billing, Bills} from "./support/Billing.sol";
import {Matching, Result, Trade} from "./support/Matching.sol";
import {vm} from "./support/Vm.sol";

/// @dev Order 0 is member 5's offer of 3 kWh in each of slots 3 to 5, and order 1 is member 2's bid for
/// them. An order may span pages, and what it sold can be billed as not delivered.
contract SalesTest is Matching, Billing {
    function setUp() public {
        found();
        publish(tariffOf(DAY, Trading.Open));
        deposit(2, 10e6);
        place(
            5,
            bytes.concat(pack(offer(3, 3000, 0)), pack(offer(4, 3000, 0)), pack(offer(5, 3000, 0)))
        );
        place(
            2,
            bytes.concat(
                pack(bid(3, 3000, 400_000)),
                pack(bid(4, 3000, 400_000)),
                pack(bid(5, 3000, 400_000))
            )
        );
    }

    function test_anOrderGoesOnOverAnyNumberOfPages() public {
        seal();
        clear(spread([sold(3), "", bytes.concat(sold(4), sold(5))]));
        exchange.noteSales(day, gate, 0, listed(5, 3000), 5);
        exchange.noteSales(day, gate, 2, listed(5, 6000), 5);
        vm.assertEq(exchange.soldWhOf(day, 5), uint256(9000));
        deliver();
        vm.assertEq(balanceOf(5), 1.8e6);
        vm.assertEq(balanceOf(2), 10e6 - 1.89e6);
    }

    function test_anOrderThatGoesOnCannotFillASlotAgain() public {
        seal();
        Result memory result = spread([bytes.concat(sold(3), sold(4)), "", sold(4)]);
        send(result, 0);
        send(result, 1);
        vm.expectPartialRevert(Fills.SlotNotOrdered.selector);
        send(result, 2);
    }

    function test_onlyTheLowestOrderSoFarGoesOn() public {
        seal();
        Result memory result = spread([sold(3), sold(4), sold(5)]);
        result.pages[1].orders[0].legs = pack(offer(4, 3000, 0));
        send(result, 0);
        vm.expectPartialRevert(Exchange.WrongPage.selector);
        send(result, 1);
    }

    function test_anEmptyPageMovesNowhereInTheBook() public {
        seal();
        Result memory result = spread([sold(3), sold(4), sold(5)]);
        result.pages[1].headBefore = keccak256(bytes.concat(bytes32(0), legsIn[day][gate][0]));
        result.pages[1].orders = new Exchange.FilledOrder[](0);
        approve(result);
        send(result, 0);
        vm.expectPartialRevert(Exchange.WrongPage.selector);
        send(result, 1);
    }

    function test_aSilentSellerIsBilledUpToTheImportPriceOfWhatTheySold() public {
        sell();
        silence(5);
        refuseLine(draft(DAY, 1, lines(bill(5, 1))), Ledger.CeilingBeyondBound.selector);
        exchange.noteSales(day, gate, 0, listed(5, 3000), 5);
        exchange.noteSales(day, gate, 0, listed(5, 3000), 5);
        exchange.noteSales(day, gate, 0, listed(5, 3000), 2);
        vm.assertEq(exchange.soldWhOf(day, 2), uint256(0));
        refuseLine(draft(DAY, 2, lines(bill(5, 900_001))), Ledger.CeilingBeyondBound.selector);
        settle(DAY, 3, lines(bill(5, 800_000)));
        wait(100 days);
        settle(DAY, 4, lines(bill(5, 900_000)));
        vm.assertEq(balanceOf(5), 600_000 - 900_000);
    }

    function test_salesWidenTheBoundOnACeiling() public {
        sell();
        exchange.noteSales(day, gate, 0, listed(5, 3000), 5);
        refuseLine(
            draft(DAY, 1, lines(bill(5, BOUND + 900_001))),
            Ledger.CeilingBeyondBound.selector
        );
        settle(DAY, 2, lines(bill(5, BOUND + 900_000)));
    }

    function test_aSellerRemovedAfterTheSealStillTradesAndIsBilled() public {
        seal();
        setStanding(5, Members.Status.Suspended, 0);
        clear(draft(Trade(3, 0, 1, 3000, 200_000)));
        setStanding(5, Members.Status.Removed, 0);
        deliver();
        exchange.noteSales(day, gate, 0, listed(5, 3000), 5);
        settle(DAY, 1, lines(bill(5, 0)));
        vm.assertEq(balanceOf(5), 600_000);
    }

    function test_aSuspensionBeforeTheSealIsNotUndoneByARemovalAfterIt() public {
        setStanding(5, Members.Status.Suspended, 0);
        seal();
        setStanding(5, Members.Status.Removed, 0);
        refuse(draft(Trade(3, 0, 1, 3000, 200_000)), OrderBook.MemberNotActive.selector);
    }

    function test_onlyTheSalesOfTheFirmClearingCount() public {
        seal();
        send(spread([sold(3), sold(4), sold(5)]), 0);
        refuseSales(listed(5, 3000));
        replaces = 1;
        clear(draft(2, noFills(), ONE_PAGE));
        refuseSales(listed(5, 3000));
    }

    function test_refusesOtherSalesThanThePageListed() public {
        sell();
        refuseSales(listed(5, 3001));
    }

    function sell() private {
        seal();
        clear(draft(Trade(3, 0, 1, 3000, 200_000)));
        deliver();
    }

    function refuseSales(bytes memory sales) private {
        vm.expectPartialRevert(Deliveries.WrongSales.selector);
        exchange.noteSales(day, gate, 0, sales, 5);
    }

    /// @dev The seller's line is on the second page.
    function refuseLine(Bills memory bills, bytes4 reason) private {
        post(bills, 0);
        vm.expectPartialRevert(reason);
        send(bills, 1);
    }

    /// @dev The buyer takes all three slots on the first page, and the seller has a part on each of three.
    function spread(bytes[3] memory parts) private view returns (Result memory result) {
        bytes[] memory fills = noFills();
        for (uint16 slot = 3; slot <= 5; ++slot) add(fills, Trade(slot, 0, 1, 3000, 200_000));
        result = draft(1, fills, ONE_PAGE);
        Exchange.Page[] memory pages = new Exchange.Page[](3);
        pages[0] = result.pages[0];
        pages[1] = draft(1, fills, 1).pages[1];
        pages[2] = draft(1, fills, 1).pages[1];
        for (uint256 i = 0; i < 3; ++i) pages[i].orders[0].fills = parts[i];
        result.pages = pages;
        approve(result);
    }

    function sold(uint16 slot) private pure returns (bytes memory) {
        return fill(Trade(slot, 0, 1, 3000, 200_000), 1);
    }
}
