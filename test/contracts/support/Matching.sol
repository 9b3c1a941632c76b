// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Exchange} from "../../../contracts/Exchange.sol";
import {Endorsement, Gate, Trading} from "../../../contracts/Types.sol";
import {Ordering} from "./Ordering.sol";
import {signBy, typedDigest, vm} from "./Vm.sol";

struct Trade {
    uint16 slot;
    uint32 offer;
    uint32 bid;
    uint32 wh;
    int32 price;
}

/// @dev A clearing ready to send. A test spoils the part that it is about.
struct Result {
    Exchange.Clearing header;
    uint32 replaces;
    Endorsement[] endorsements;
    Exchange.Page[] pages;
}

/// @dev Drafts, signs and posts clearings of the current book.
abstract contract Matching is Ordering {
    uint256 internal constant ONE_PAGE = 1000;

    bytes32 internal seed;
    /// @dev The revision that the next draft names as the one that it replaces.
    uint32 internal replaces;

    /// @dev Waits for the gate, and seals the book.
    function seal() internal {
        uint256 closesAt = uint256(day) * 1 days - 12 hours - (gate == Gate.WeekAhead ? 6 days : 0);
        if (block.timestamp < closesAt) vm.warp(closesAt);
        vm.recordLogs();
        exchange.seal(day, gate);
        (, seed) = abi.decode(vm.getRecordedLogs()[0].data, (Gate, bytes32));
    }

    function clear(Result memory result) internal {
        for (uint256 page = 0; page < result.pages.length; ++page) send(result, page);
    }

    function send(Result memory result, uint256 page) internal {
        exchange.clear(result.header, result.endorsements, result.pages[page]);
    }

    function refuse(Result memory result, bytes4 reason) internal {
        vm.expectPartialRevert(reason);
        send(result, 0);
    }

    /// @dev Waits for the day's end, and delivers the whole book.
    function deliver() internal {
        vm.warp(uint256(day + 1) * 1 days);
        exchange.deliver(day, gate, type(uint32).max);
    }

    function noFills() internal view returns (bytes[] memory) {
        return new bytes[](legsIn[day][gate].length);
    }

    function fillsOf(Trade memory only) internal view returns (bytes[] memory) {
        return add(noFills(), only);
    }

    function draft(Trade memory only) internal view returns (Result memory) {
        return draft(1, fillsOf(only), ONE_PAGE);
    }

    /// @dev `fills` has an entry for each order. The pages go from the end of the book.
    function draft(
        uint32 revision,
        bytes[] memory fills,
        uint256 perPage
    ) internal view returns (Result memory result) {
        (result.header.day, result.header.gate, result.header.revision) = (day, gate, revision);
        result.replaces = replaces;
        result.header.pricesMicros = flat(SLOTS, type(int32).min);
        result.pages = new Exchange.Page[]((fills.length + perPage - 1) / perPage);
        bytes32 head = 0;
        for (uint256 id = 0; id < fills.length; ++id) {
            Exchange.Page memory page = result.pages[result.pages.length - 1 - id / perPage];
            if (id % perPage == 0)
                start(page, head, fills.length - id < perPage ? fills.length - id : perPage);
            page.orders[id % perPage] = Exchange.FilledOrder(legsIn[day][gate][id], fills[id], "");
            head = keccak256(bytes.concat(head, legsIn[day][gate][id]));
        }
        approve(result);
    }

    /// @dev Has the quorum sign the clearing as it now stands, right or wrong.
    function approve(Result memory result) internal view {
        result.header.pageHashes = new bytes32[](result.pages.length);
        for (uint256 index = 0; index < result.pages.length; ++index) {
            Exchange.Page memory page = result.pages[index];
            bytes32 hash = page.headBefore;
            for (uint256 i = 0; i < page.orders.length; ++i) {
                hash = keccak256(bytes.concat(hash, page.orders[i].fills));
            }
            result.header.pageHashes[index] = hash;
        }
        result.endorsements = endorse(digestOf(result), 3);
    }

    function digestOf(Result memory result) internal view returns (bytes32) {
        Exchange.Clearing memory header = result.header;
        bytes32 typeHash = keccak256(
            "Clearing(uint24 day,uint8 gate,uint32 revision,uint32 replaces,bytes32 seed,int32[] pricesMicros,uint32[] gridLoadWh,bytes32[] pageHashes,bytes32 evidenceHash)"
        );
        bytes memory contents = abi.encode(
            keccak256(abi.encodePacked(header.pricesMicros)),
            keccak256(abi.encodePacked(header.gridLoadWh)),
            keccak256(abi.encodePacked(header.pageHashes)),
            header.evidenceHash
        );
        bytes memory subject = abi.encode(
            typeHash,
            header.day,
            header.gate,
            header.revision,
            result.replaces,
            seed
        );
        return typedDigest(address(exchange), bytes.concat(subject, contents));
    }

    /// @dev A seller's signature on what their order traded.
    function outcome(
        uint32 revision,
        uint256 order,
        bytes memory fills,
        uint256 key
    ) internal view returns (bytes memory) {
        bytes32 typeHash = keccak256(
            "Outcome(uint24 day,uint8 gate,uint32 revision,bytes32 seed,uint32 order,bytes fills)"
        );
        bytes memory message = abi.encode(
            typeHash,
            day,
            gate,
            revision,
            seed,
            order,
            keccak256(fills)
        );
        return signBy(key, typedDigest(address(exchange), message));
    }

    /// @dev Adds both sides of a trade.
    function add(bytes[] memory fills, Trade memory trade) internal pure returns (bytes[] memory) {
        fills[trade.offer] = bytes.concat(fills[trade.offer], fill(trade, trade.bid));
        fills[trade.bid] = bytes.concat(fills[trade.bid], fill(trade, trade.offer));
        return fills;
    }

    /// @dev An order's record in a page's list of sales.
    function listed(uint24 member, uint48 wh) internal pure returns (bytes memory) {
        return abi.encodePacked(member, wh);
    }

    function fill(Trade memory trade, uint32 otherOrder) internal pure returns (bytes memory) {
        return abi.encodePacked(trade.slot, otherOrder, trade.wh, trade.price);
    }

    function start(Exchange.Page memory page, bytes32 head, uint256 orders) private pure {
        (page.headBefore, page.orders) = (head, new Exchange.FilledOrder[](orders));
        page.importMicros = flat(SLOTS, IMPORT);
        page.exportMicros = tariffOf(DAY, Trading.Open).exportMicros;
    }
}
