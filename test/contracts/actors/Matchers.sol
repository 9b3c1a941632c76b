// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Exchange} from "../../../contracts/Exchange.sol";
import {Members} from "../../../contracts/Members.sol";
import {Matching, Result, Trade} from "../support/Matching.sol";
import {Leg} from "../support/Ordering.sol";
import {vm} from "../support/Vm.sol";
import {Promise} from "./Model.sol";
import {Traders} from "./Traders.sol";

/// @dev An oracle and a quorum who try wrong clearings before a right one, and sometimes walk away.
abstract contract Matchers is Traders, Matching {
    mapping(uint24 day => bool) private _cleared;
    uint256 private _daysDelivered;
    uint256 private _ordersDelivered;

    function clearBook(uint256 entropy) external rolling(entropy) {
        orderPairs();
        if (books[day].length == 0) return;
        seal();
        (bytes[] memory fills, int256[] memory costs, Trade memory last) = matchOrders();
        if (last.wh > 0) {
            goBeyondAnOrder(last);
            forgeSignatures(last);
        }
        Result memory result = withSellers(draft(1, fills, 1 + roll(6)));
        uint256 pages = roll(6) == 0 ? roll(result.pages.length) : result.pages.length;
        uint256 id = fills.length;
        for (uint256 page = 0; page < pages; ++page) {
            if (!insist("an honest clearing", address(exchange), clearing(result, page))) return;
            for (uint256 i = 0; i < result.pages[page].orders.length; ++i) {
                --id;
                setCost(books[day][id], costs[id]);
            }
        }
        _cleared[day] = pages == result.pages.length;
        if (!_cleared[day]) return;
        replaces = 1;
        bytes memory again = clearing(draft(2, noFills(), ONE_PAGE), 0);
        replaces = 0;
        cheat(Promise.Once, "a second clearing", address(exchange), again);
    }

    /// @dev Delivers some of the oldest book that is left, as anyone may.
    function deliverOrders(uint256 entropy) external rolling(entropy) {
        while (
            _daysDelivered + 1 < calendar.length &&
            _ordersDelivered == books[calendar[_daysDelivered]].length
        ) {
            (_daysDelivered, _ordersDelivered) = (_daysDelivered + 1, 0);
        }
        if (_daysDelivered + 1 >= calendar.length) return;
        uint24 due = calendar[_daysDelivered];
        if (block.timestamp < uint256(due + 1) * 1 days) vm.warp(uint256(due + 1) * 1 days);
        uint32 count = roll(4) == 0 ? uint32(1 + roll(4)) : type(uint32).max;
        if (
            !insist(
                "a delivery",
                address(exchange),
                abi.encodeCall(exchange.deliver, (due, gate, count))
            )
        ) return;
        for (; count > 0 && _ordersDelivered < books[due].length; --count) {
            Order storage delivered = books[due][_ordersDelivered++];
            if (_cleared[due] && delivered.cost != 0) {
                ++reach.deliveredTrades;
                tabs[delivered.member].trades += delivered.cost;
                trim(delivered.member);
            }
            setCost(delivered, 0);
        }
    }

    /// @dev Trades a random part of what is left between every offer and bid that meet.
    function matchOrders()
        private
        returns (bytes[] memory fills, int256[] memory costs, Trade memory last)
    {
        Order[] memory open = books[day];
        (fills, costs) = (noFills(), new int256[](open.length));
        for (uint32 pair = 0; pair < open.length ** 2; ++pair) {
            Trade memory trade = Trade(
                0,
                pair / uint32(open.length),
                pair % uint32(open.length),
                0,
                0
            );
            if (!agree(trade, open[trade.offer], open[trade.bid])) continue;
            int256 wh = int256(uint256(trade.wh));
            costs[trade.offer] -= (wh * trade.price) / 1000;
            costs[trade.bid] += (wh * trade.price) / 1000 + wh * 10;
            add(fills, last = trade);
        }
    }

    function agree(
        Trade memory trade,
        Order memory seller,
        Order memory buyer
    ) private returns (bool) {
        (Leg memory sale, Leg memory purchase) = (seller.leg, buyer.leg);
        if (sale.side == 0 || purchase.side != 0 || sale.slot != purchase.slot) return false;
        if (seller.cancelled || buyer.cancelled || sale.wh == 0 || purchase.wh == 0) return false;
        if (!isActive(seller.member) || !isActive(buyer.member)) return false;
        trade.slot = sale.slot;
        trade.wh = uint32(1 + roll(sale.wh < purchase.wh ? sale.wh : purchase.wh));
        trade.price = int32(
            roll(
                -min(-sale.limitMicros, -exportAt(sale.slot)),
                min(purchase.limitMicros - 10_000, IMPORT)
            )
        );
        sale.wh -= trade.wh;
        purchase.wh -= trade.wh;
        return true;
    }

    /// @dev Each of these is properly signed, and one unit or one slot off a trade that is allowed.
    function goBeyondAnOrder(Trade memory fair) private {
        (Leg memory sale, Leg memory purchase) = (
            books[day][fair.offer].leg,
            books[day][fair.bid].leg
        );
        int32[4] memory prices = [
            sale.limitMicros - 1,
            purchase.limitMicros - 9999,
            exportAt(sale.slot) - 1,
            IMPORT + 1
        ];
        Trade memory wrong = Trade(fair.slot, fair.offer, fair.bid, fair.wh, prices[roll(4)]);
        tryFills("a price past a limit or the tariff", fillsOf(wrong));

        wrong.price = fair.price;
        uint256 kind = roll(3);
        if (kind == 0) {
            wrong.wh = (sale.wh < purchase.wh ? sale.wh : purchase.wh) + 1 - fair.wh;
            tryFills("fills that add up to more than an order", add(fillsOf(fair), wrong));
        } else if (kind == 1) {
            ++wrong.slot;
            tryFills("a trade in another slot", fillsOf(wrong));
        } else {
            bytes[] memory fills = fillsOf(fair);
            fills[fair.bid] = "";
            tryFills("a sale to nobody", fills);
        }
    }

    function forgeSignatures(Trade memory fair) private {
        Result memory result = draft(fair);
        if (!isAuction() || roll(2) == 0) {
            withSellers(result).endorsements = endorse(digestOf(result), 2);
        }
        cheat(
            Promise.NoUnsignedResult,
            "a clearing without its quorum or seller",
            address(exchange),
            clearing(result, 0)
        );
    }

    function tryFills(string memory what, bytes[] memory fills) private {
        Result memory result = withSellers(draft(1, fills, ONE_PAGE));
        cheat(Promise.NoTradeBeyondAnOrder, what, address(exchange), clearing(result, 0));
    }

    function withSellers(Result memory result) private view returns (Result memory) {
        uint256 id = books[day].length;
        for (uint256 page = 0; isAuction() && page < result.pages.length; ++page) {
            Exchange.FilledOrder[] memory orders = result.pages[page].orders;
            for (uint256 i = orders.length; i > 0; --i) {
                Order storage each = books[day][--id];
                if (each.leg.side == 0 || orders[i - 1].fills.length == 0) continue;
                orders[i - 1].signature = outcome(
                    1,
                    id,
                    orders[i - 1].fills,
                    orchestratorKey(each.member)
                );
            }
        }
        return result;
    }

    function clearing(Result memory result, uint256 page) private view returns (bytes memory) {
        return
            abi.encodeCall(
                exchange.clear,
                (result.header, result.endorsements, result.pages[page])
            );
    }

    function isActive(uint24 member) private view returns (bool) {
        (, Members.Status status, ) = registry.standingOf(member);
        return status == Members.Status.Active;
    }

    function exportAt(uint16 slot) private pure returns (int32) {
        return slot == GLUT ? -EXPORT : EXPORT;
    }
}
