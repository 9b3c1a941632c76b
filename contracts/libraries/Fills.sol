// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {WH_PER_KWH} from "../Types.sol";
import {Leg, Legs} from "./Legs.sol";

/// @notice One side of a trade, in the top bytes of a word.
type Fill is uint256;

/// @notice A slot's tariff, and what has been bought in it less what has been sold.
struct SlotTally {
    int256 importMicros;
    int256 exportMicros;
    int256 netWh;
}

/// @notice A day's prices, and the running sums by which a clearing must balance.
struct Tally {
    SlotTally[] slots;
    int256 tradeFeeMicros;
    /// Paid less received, without fees.
    int256 netMicros;
}

using Fills for SlotTally global;
using Fills for Tally global;

/// @title The packed fills of an order, and the rule that none goes beyond it
/// @notice A trade is two fills, one on its offer and one on its bid. A fill is 14 bytes: slot (2),
/// the other order's id (4), Wh (4) and price (4, signed). An order's fills come in slot order.
/// @dev The other order's id is only a record, which the audit checks. It takes no pairing to keep
/// each order's limits and to balance energy and money. Energy and prices have 32 bits, so no sum that
/// fits in a block comes near overflow.
library Fills {
    /// @dev Where the calldata of an order's fills has been read to, and what they add up to.
    struct Cursor {
        uint256 order;
        uint256 position;
        uint256 end;
        int256 valueMicros;
        int256 feeMicros;
        int256 soldWh;
    }

    uint256 internal constant SIZE = 14;

    /// @notice The fills' length is not a multiple of their size.
    error MalformedFills(uint256 order);
    /// @notice The order has no leg in a fill's slot, or its fills are not in slot order.
    error SlotNotOrdered(uint256 order, uint256 slot);
    /// @notice The fills of a slot add up to more than the leg.
    error Overfilled(uint256 order, uint256 slot);
    /// @notice A price is worse than the leg's limit.
    error PriceBeyondLimit(uint256 order, uint256 slot);
    /// @notice A price is below the slot's export tariff or above its import tariff.
    error PriceOutsideTariff(uint256 slot);

    /// @notice Checks one order's fills against its legs, and adds them to the tally.
    /// @param tally The clearing so far.
    /// @param order The order's id.
    /// @param legs Its legs, as checked when it was placed.
    /// @param fills Its fills.
    /// @return costMicros Purchases and fees, less sales.
    /// @return soldWh The energy sold.
    function add(
        Tally memory tally,
        uint256 order,
        bytes calldata legs,
        bytes calldata fills
    ) internal pure returns (int256 costMicros, int256 soldWh) {
        require(fills.length % SIZE == 0, MalformedFills(order));
        unchecked {
            uint256 start = _startOf(fills);
            Cursor memory cursor = Cursor(order, start, start + fills.length, 0, 0, 0);
            for (uint256 offset = 0; offset < legs.length; offset += Legs.SIZE) {
                Leg leg = Legs.legAt(legs, offset);
                if (leg.slot() != _slot(_fillAt(cursor.position))) continue;
                if (cursor.position == cursor.end) break;
                _addLeg(tally, cursor, leg);
            }
            require(
                cursor.position == cursor.end,
                SlotNotOrdered(order, _slot(_fillAt(cursor.position)))
            );
            tally.netMicros += cursor.valueMicros;
            return (cursor.valueMicros + cursor.feeMicros, cursor.soldWh);
        }
    }

    /// @notice Whether a range of prices lies between a slot's export and import tariff.
    /// @param slot The slot.
    /// @param lowest Micros per kWh.
    /// @param highest Micros per kWh.
    /// @return True if it does.
    function allows(
        SlotTally memory slot,
        int256 lowest,
        int256 highest
    ) internal pure returns (bool) {
        return lowest >= slot.exportMicros && highest <= slot.importMicros;
    }

    /// @notice Reverts if an order goes on with fills of a slot that an earlier page has passed.
    /// @param fills Whole fills, in slot order.
    /// @param slot The first slot that they may have.
    /// @param order The order's id.
    function checkFrom(bytes calldata fills, uint256 slot, uint256 order) internal pure {
        if (fills.length == 0) return;
        uint256 first = _slot(_fillAt(_startOf(fills)));
        require(first >= slot, SlotNotOrdered(order, first));
    }

    /// @notice The first slot that a later page may still fill.
    /// @param fills Whole fills, in slot order.
    /// @param before The answer before these fills.
    /// @return The slot.
    function slotAfter(bytes calldata fills, uint256 before) internal pure returns (uint256) {
        if (fills.length == 0) return before;
        return _slot(_fillAt(_startOf(fills) + fills.length - SIZE)) + 1;
    }

    /// @dev Takes the fills of a leg's slot, of which there is at least one. Each value rounds toward
    /// zero, so both fills of a trade come to the same.
    function _addLeg(Tally memory tally, Cursor memory cursor, Leg leg) private pure {
        SlotTally memory slot = tally.slots[leg.slot()];
        (int256 lowest, int256 highest) = (slot.exportMicros, slot.importMicros);
        int256 wh = 0;
        int256 value = 0;
        uint256 position = cursor.position;
        unchecked {
            if (leg.isBid()) {
                if (leg.limit() - tally.tradeFeeMicros < highest) {
                    highest = leg.limit() - tally.tradeFeeMicros;
                }
            } else if (leg.limit() > lowest) {
                lowest = leg.limit();
            }
            Fill fill = _fillAt(position);
            do {
                int256 price = _price(fill);
                if (price < lowest || price > highest) _refuse(slot, cursor.order, fill);
                wh += _wh(fill);
                value += (_wh(fill) * price) / WH_PER_KWH;
                position += SIZE;
                fill = _fillAt(position);
            } while (_slot(fill) == leg.slot() && position < cursor.end);
            require(wh <= leg.wh(), Overfilled(cursor.order, leg.slot()));

            if (leg.isBid()) {
                if (tally.tradeFeeMicros > 0) _addFeesDown(cursor, position, tally.tradeFeeMicros);
                slot.netWh += wh;
                cursor.valueMicros += value;
            } else {
                slot.netWh -= wh;
                cursor.valueMicros -= value;
                cursor.soldWh += wh;
            }
        }
        cursor.position = position;
    }

    function _addFeesDown(Cursor memory cursor, uint256 end, int256 fee) private pure {
        unchecked {
            for (uint256 position = cursor.position; position < end; position += SIZE) {
                cursor.feeMicros += (_wh(_fillAt(position)) * fee) / WH_PER_KWH;
            }
        }
    }

    /// @dev Says which of its two bounds a fill's price breaks.
    function _refuse(SlotTally memory slot, uint256 order, Fill fill) private pure {
        require(slot.allows(_price(fill), _price(fill)), PriceOutsideTariff(_slot(fill)));
        revert PriceBeyondLimit(order, _slot(fill));
    }

    function _startOf(bytes calldata fills) private pure returns (uint256 position) {
        assembly ("memory-safe") {
            position := fills.offset
        }
    }

    function _fillAt(uint256 position) private pure returns (Fill fill) {
        assembly ("memory-safe") {
            fill := calldataload(position)
        }
    }

    function _slot(Fill fill) private pure returns (uint256) {
        return Fill.unwrap(fill) >> 240;
    }

    function _wh(Fill fill) private pure returns (int256) {
        return int256(uint256(uint32(Fill.unwrap(fill) >> 176)));
    }

    function _price(Fill fill) private pure returns (int256) {
        return int256(Fill.unwrap(fill) << 80) >> 224;
    }
}
