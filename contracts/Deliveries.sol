// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {IExchange} from "./interfaces/IExchange.sol";
import {Entry} from "./libraries/Entries.sol";
import {Records} from "./libraries/Records.sol";
import {OrderBook} from "./OrderBook.sol";
import {Gate} from "./Types.sol";

/// @title What follows from a book once its day is over
/// @notice A book is delivered after its day ends. One that was not cleared to its last page delivers no
/// trade. Anyone may deliver, so no lock outlasts the day for want of an oracle.
/// @dev What each member sold is needed only if they bring no readings, so storage holds one hash of it
/// for each page, and whoever needs a member's part shows the page's list again.
abstract contract Deliveries is OrderBook {
    /// @dev A book's progress from its seal to its delivery.
    struct Session {
        bytes32 seed;
        uint40 sealedAt;
        uint32 revision;
        uint32 replaces;
        uint32 pagesCleared;
        uint32 ordersLeft;
        uint32 ordersDelivered;
        bool cleared;
        mapping(uint32 page => bytes32) salesHashes;
        mapping(uint32 page => mapping(uint24 member => bool)) isNoted;
    }

    /// @inheritdoc IExchange
    uint256 public deliveriesUnderWay;
    /// @inheritdoc IExchange
    mapping(uint24 day => mapping(uint24 member => uint256 wh)) public soldWhOf;

    mapping(uint24 day => mapping(Gate => Session)) internal _sessions;

    /// @notice What the orders on a page sold, in the clearing begun last.
    /// @param day The day of delivery.
    /// @param gate The gate.
    /// @param page The page's index.
    /// @param sales One record for each order that sold. See `Records` for the packing.
    event SalesListed(uint24 indexed day, Gate gate, uint32 page, bytes sales);
    /// @notice Orders were released, and their trades posted if the book was cleared.
    /// @param day The day of delivery.
    /// @param gate The gate.
    /// @param ordersDelivered How many of the book's orders are now done.
    event Delivered(uint24 indexed day, Gate gate, uint32 ordersDelivered);

    /// @notice The step cannot be taken before this time.
    error TooEarly(uint256 earliest);
    /// @notice No order is left to deliver.
    error NothingToDeliver();
    /// @notice The book is not cleared, or these are not the sales that the page listed.
    error WrongSales();

    /// @notice Once the day has ended, releases the next orders' locks and posts their trades.
    /// @param day The day of delivery.
    /// @param gate The gate.
    /// @param maxOrders How many to take in this transaction, at most.
    function deliver(uint24 day, Gate gate, uint32 maxOrders) external {
        uint256 end = registry.termsOf(day).end;
        require(block.timestamp >= end, TooEarly(end));
        Entry[] storage entries = _books[day][gate].entries;
        Session storage session = _sessions[day][gate];
        uint256 first = session.ordersDelivered;
        uint256 count = Math.min(maxOrders, entries.length - first);
        require(count > 0, NothingToDeliver());

        uint24[] memory members = new uint24[](count);
        int256[] memory costsMicros = new int256[](count);
        for (uint256 i = 0; i < count; ++i) {
            Entry entry = entries[first + i];
            (members[i], costsMicros[i]) = (entry.member(), entry.cost());
            _moveLock(entry.member(), entry.lock(), 0);
        }
        session.ordersDelivered = uint32(first + count);
        bool finishes = first + count == entries.length;
        if (first == 0 && !finishes) ++deliveriesUnderWay;
        if (first > 0 && finishes) --deliveriesUnderWay;

        emit Delivered(day, gate, session.ordersDelivered);
        if (session.cleared) ledger.postTrades(members, costsMicros);
    }

    /// @notice Adds a member's sales on one page to `soldWhOf`, so that the ledger can bill them as not
    /// delivered. Doing so again changes nothing.
    /// @param day The day of delivery.
    /// @param gate The gate.
    /// @param page The page's index.
    /// @param sales The page's list, as in its `SalesListed`.
    /// @param member The member.
    function noteSales(
        uint24 day,
        Gate gate,
        uint32 page,
        bytes calldata sales,
        uint24 member
    ) external {
        Session storage session = _sessions[day][gate];
        require(
            session.cleared && session.salesHashes[page] == _hashOf(session, sales),
            WrongSales()
        );
        if (session.isNoted[page][member]) return;
        session.isNoted[page][member] = true;
        soldWhOf[day][member] += Records.soldBy(sales, member);
    }

    function _listSales(uint24 day, Gate gate, uint32 page, bytes memory sales) internal {
        if (sales.length == 0) return;
        Session storage session = _sessions[day][gate];
        session.salesHashes[page] = _hashOf(session, sales);
        emit SalesListed(day, gate, page, sales);
    }

    /// @dev With the revision in it, the list of an abandoned clearing proves nothing.
    function _hashOf(Session storage session, bytes memory sales) private view returns (bytes32) {
        return keccak256(abi.encodePacked(session.revision, sales));
    }
}
