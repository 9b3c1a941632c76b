// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {Deliveries} from "./Deliveries.sol";
import {ICommonwatt} from "./interfaces/ICommonwatt.sol";
import {Entries, Entry} from "./libraries/Entries.sol";
import {Fills, SlotTally, Tally} from "./libraries/Fills.sol";
import {Gates} from "./libraries/Gates.sol";
import {Records} from "./libraries/Records.sol";
import {Revisions} from "./libraries/Revisions.sol";
import {OrderBook} from "./OrderBook.sol";
import {Endorsement, Gate, Terms, Trading, WH_PER_KWH} from "./Types.sol";

/// @title The clearing of a book
/// @notice Once its gate has closed, a book is sealed, and then cleared by a quorum before its deadline.
/// The orders of a member who is not active when it is sealed take no part. Anyone may take each step.
/// @dev Does not check that a clearing follows the market's rule: the quorum and the audit do. A
/// dishonest quorum can choose who trades, and at what price within their limits and the tariff.
contract Exchange is Deliveries {
    /// @notice What the quorum signs, together with the book's seed and the revision that it replaces.
    struct Clearing {
        uint24 day;
        Gate gate;
        uint32 revision;
        /// The exchange price of each slot, or `NO_PRICE`.
        int32[] pricesMicros;
        /// Per slot, for the day-ahead gate of a tariff with a slope. Otherwise empty.
        uint32[] gridLoadWh;
        /// For each page, a hash chain over its orders' fills, starting from its `headBefore`.
        bytes32[] pageHashes;
        bytes32 evidenceHash;
    }

    /// @notice An order with what it traded. See `Legs` and `Fills` for the packing.
    struct FilledOrder {
        bytes legs;
        bytes fills;
        /// In an auction, if the order sells: its orchestrator's signature on the `Outcome`.
        bytes signature;
    }

    /// @notice The last orders not yet cleared, in the book's order. Going through the book from its
    /// end lets each page be checked against the hash chain at once. So that no order outgrows a
    /// transaction, a page's first order may go on as the next page's last, with fills of later slots.
    struct Page {
        bytes32 headBefore;
        FilledOrder[] orders;
        int32[] importMicros;
        int32[] exportMicros;
    }

    /// @dev What is kept between the pages of a clearing.
    struct Pause {
        bytes32 digest;
        /// The book's hash chain before and after the lowest order seen so far.
        bytes32 head;
        bytes32 openHead;
        /// The first slot in which that order may have more fills.
        uint32 openSlot;
        int224 netMicros;
        int64[] netWh;
    }

    /// @dev Where a call has got to in a clearing.
    struct Walk {
        bytes32 digest;
        bytes32 head;
        bytes32 openHead;
        uint256 openSlot;
        /// Whether the page's last order goes on from the page before.
        bool goesOn;
        bool sellersSign;
        bool checksStanding;
        uint32 firstOrder;
        bytes[] records;
        bytes[] sales;
        Tally tally;
    }

    /// @notice Stands for the exchange price of a slot without trades.
    int32 public constant NO_PRICE = type(int32).min;

    bytes32 private constant CLEARING_TYPEHASH = keccak256(
        "Clearing(uint24 day,uint8 gate,uint32 revision,uint32 replaces,bytes32 seed,int32[] pricesMicros,uint32[] gridLoadWh,bytes32[] pageHashes,bytes32 evidenceHash)"
    );
    bytes32 private constant OUTCOME_TYPEHASH = keccak256(
        "Outcome(uint24 day,uint8 gate,uint32 revision,bytes32 seed,uint32 order,bytes fills)"
    );

    uint32 private immutable _maxPriceMicros;

    mapping(uint24 day => mapping(Gate => Pause)) private _pauses;

    /// @notice A book's orders are final, and its seed is drawn.
    /// @param day The day of delivery.
    /// @param gate The gate.
    /// @param seed Commits to the orders, and breaks ties.
    event Sealed(uint24 indexed day, Gate gate, bytes32 seed);
    /// @notice A quorum's clearing was accepted. Its pages follow.
    /// @param day The day of delivery.
    /// @param clearing What was signed, with the exchange prices.
    /// @param endorsements Who signed it.
    event ClearingBegun(uint24 indexed day, Clearing clearing, Endorsement[] endorsements);
    /// @notice Orders traded, in the clearing begun last.
    /// @param day The day of delivery.
    /// @param gate The gate.
    /// @param records One for each order that has fills. See `Records` for the packing.
    event OrdersFilled(uint24 indexed day, Gate gate, bytes records);
    /// @notice A page of the clearing begun last was accepted. With the last, the trades are firm.
    /// @param day The day of delivery.
    /// @param gate The gate.
    /// @param page The page's index.
    /// @param firstOrder The id of its first order.
    event PageCleared(uint24 indexed day, Gate gate, uint32 page, uint32 firstOrder);

    /// @notice The step had to be taken before this time.
    error TooLate(uint256 deadline);
    /// @notice The book is sealed already.
    error AlreadySealed();
    /// @notice The book has not been sealed.
    error NotSealed();
    /// @notice The book is cleared already.
    error AlreadyCleared();
    /// @notice The prices or grid loads do not fit the day's tariff.
    error MalformedClearing();
    /// @notice The page is not the next one of the signed clearing, or its orders are not the book's.
    error WrongPage(uint32 expected);
    /// @notice A cancelled order has fills.
    error OrderWasCancelled(uint256 order);
    /// @notice What was bought in a slot is not what was sold.
    error EnergyUnbalanced(uint256 slot);
    /// @notice What buyers pay is not what sellers receive.
    error MoneyUnbalanced(int256 netMicros);
    /// @notice The planned grid load raises an import price above the charter's cap.
    error PriceAboveCap(uint32 capMicros);

    constructor() OrderBook(ICommonwatt(msg.sender)) {
        _maxPriceMicros = ICommonwatt(msg.sender).safeguards().maxPriceMicros;
    }

    /// @notice Draws a closed book's seed.
    /// @dev A block producer, or a caller who picks the block, can bias the seed. It decides only ties
    /// and turns, never a limit.
    /// @param day The day of delivery.
    /// @param gate The gate.
    function seal(uint24 day, Gate gate) external {
        uint256 closesAt = Gates.closesAt(gate, registry.termsOf(day).start);
        require(block.timestamp >= closesAt, TooEarly(closesAt));
        Session storage session = _sessions[day][gate];
        require(session.seed == 0, AlreadySealed());
        session.seed = keccak256(
            abi.encode(_books[day][gate].head, block.prevrandao, block.timestamp)
        );
        session.sealedAt = uint40(block.timestamp);
        emit Sealed(day, gate, session.seed);
    }

    /// @notice Takes the next page of a clearing. A later revision starts over from an unfinished one.
    /// @param clearing What the quorum signed.
    /// @param endorsements The quorum's signatures. Read with the first page only.
    /// @param page The page.
    function clear(
        Clearing calldata clearing,
        Endorsement[] calldata endorsements,
        Page calldata page
    ) external {
        Terms memory terms = registry.termsOf(clearing.day);
        Session storage session = _sessions[clearing.day][clearing.gate];
        require(terms.trading != Trading.Closed, NoMarket(clearing.day));
        uint256 deadline = Gates.clearsBy(clearing.gate, terms.start);
        require(block.timestamp < deadline, TooLate(deadline));
        require(session.seed != 0, NotSealed());
        require(!session.cleared, AlreadyCleared());

        Walk memory walk = _startWalk(clearing, page, terms);
        if (session.pagesCleared > 0 && clearing.revision == session.revision) {
            _resume(clearing, walk);
        } else {
            _begin(clearing, endorsements, walk);
        }
        _clearPage(clearing, page, walk);
        if (session.pagesCleared == clearing.pageHashes.length) _finish(session, walk.tally);
        else _pause(_pauses[clearing.day][clearing.gate], walk);
    }

    function _begin(
        Clearing calldata clearing,
        Endorsement[] calldata endorsements,
        Walk memory walk
    ) private {
        Session storage session = _sessions[clearing.day][clearing.gate];
        Book storage book = _books[clearing.day][clearing.gate];
        Revisions.checkFollows(clearing.revision, session.revision);
        _checkExchangePrices(clearing, walk.tally);
        walk.digest = _digestOf(clearing, session.revision, session.seed);
        registry.checkQuorum(walk.digest, endorsements);

        walk.openHead = walk.head = book.head;
        (session.replaces, session.revision) = (session.revision, clearing.revision);
        (session.pagesCleared, session.ordersLeft) = (0, uint32(book.entries.length));
        emit ClearingBegun(clearing.day, clearing, endorsements);
    }

    function _pause(Pause storage pause, Walk memory walk) private {
        (pause.digest, pause.head, pause.openHead) = (walk.digest, walk.head, walk.openHead);
        pause.openSlot = uint32(walk.openSlot);
        pause.netMicros = SafeCast.toInt224(walk.tally.netMicros);
        int64[] memory netWh = new int64[](walk.tally.slots.length);
        for (uint256 slot = 0; slot < netWh.length; ++slot) {
            netWh[slot] = SafeCast.toInt64(walk.tally.slots[slot].netWh);
        }
        pause.netWh = netWh;
    }

    function _resume(Clearing calldata clearing, Walk memory walk) private view {
        Session storage session = _sessions[clearing.day][clearing.gate];
        Pause memory pause = _pauses[clearing.day][clearing.gate];
        walk.digest = _digestOf(clearing, session.replaces, session.seed);
        require(walk.digest == pause.digest, WrongPage(session.pagesCleared));
        (walk.head, walk.openHead, walk.openSlot) = (pause.head, pause.openHead, pause.openSlot);
        walk.tally.netMicros = pause.netMicros;
        for (uint256 slot = 0; slot < pause.netWh.length; ++slot) {
            walk.tally.slots[slot].netWh = pause.netWh[slot];
        }
    }

    function _finish(Session storage session, Tally memory tally) private {
        require(session.ordersLeft == 0, WrongPage(session.pagesCleared - 1));
        for (uint256 slot = 0; slot < tally.slots.length; ++slot) {
            require(tally.slots[slot].netWh == 0, EnergyUnbalanced(slot));
        }
        require(tally.netMicros == 0, MoneyUnbalanced(tally.netMicros));
        session.cleared = true;
    }

    function _clearPage(Clearing calldata clearing, Page calldata page, Walk memory walk) private {
        Session storage session = _sessions[clearing.day][clearing.gate];
        uint32 index = session.pagesCleared++;
        require(_stepOver(walk, page, clearing.pageHashes[index]), WrongPage(index));
        // The hash chain has shown that the book has these orders.
        uint32 ordersSeen = uint32(page.orders.length) - (walk.goesOn ? 1 : 0);
        walk.firstOrder = session.ordersLeft -= ordersSeen;

        _fillOrders(clearing, page.orders, walk);
        emit OrdersFilled(clearing.day, clearing.gate, Bytes.concat(walk.records));
        _listSales(clearing.day, clearing.gate, index, Bytes.concat(walk.sales));
        emit PageCleared(clearing.day, clearing.gate, index, walk.firstOrder);
    }

    /// @dev All of an order's fills in one slot are on one page, so no page can add to another's.
    function _fillOrders(
        Clearing calldata clearing,
        FilledOrder[] calldata orders,
        Walk memory walk
    ) private {
        Entry[] storage entries = _books[clearing.day][clearing.gate].entries;
        for (uint256 i = 0; i < orders.length; ++i) {
            uint256 id = walk.firstOrder + i;
            Entry open = entries[id];
            int256 costMicros = _fill(clearing, walk, i, open.member(), orders[i]);
            if (walk.goesOn && i == orders.length - 1) {
                Fills.checkFrom(orders[i].fills, walk.openSlot, id);
                costMicros += open.cost();
            }
            Entry filled = Entries.pack(open.member(), costMicros);
            entries[id] = filled;
            _moveLock(open.member(), open.lock(), filled.lock());
        }
        if (orders.length == 0) return;
        bool isSameOrder = walk.goesOn && orders.length == 1;
        walk.openSlot = Fills.slotAfter(orders[0].fills, isSameOrder ? walk.openSlot : 0);
    }

    function _fill(
        Clearing calldata clearing,
        Walk memory walk,
        uint256 place,
        uint24 member,
        FilledOrder calldata order
    ) private view returns (int256 costMicros) {
        if (order.fills.length == 0) return 0;
        uint32 id = walk.firstOrder + uint32(place);
        require(member != 0, OrderWasCancelled(id));
        if (walk.checksStanding) _checkWasActive(clearing, member);
        int256 soldWh;
        (costMicros, soldWh) = walk.tally.add(id, order.legs, order.fills);
        bytes memory signature;
        if (soldWh > 0) {
            walk.sales[place] = Records.sold(member, soldWh);
            if (walk.sellersSign) signature = _checkOutcome(clearing, id, member, order);
        }
        walk.records[place] = Records.filled(id, order.fills, signature);
    }

    function _checkWasActive(Clearing calldata clearing, uint24 member) private view {
        uint256 sealedAt = _sessions[clearing.day][clearing.gate].sealedAt;
        require(registry.wasActiveAt(member, sealedAt), MemberNotActive(member));
    }

    function _checkOutcome(
        Clearing calldata clearing,
        uint32 id,
        uint24 member,
        FilledOrder calldata order
    ) private view returns (bytes memory signature) {
        bytes32 seed = _sessions[clearing.day][clearing.gate].seed;
        bytes32 outcome = keccak256(
            abi.encode(
                OUTCOME_TYPEHASH,
                clearing.day,
                clearing.gate,
                clearing.revision,
                seed,
                id,
                keccak256(order.fills)
            )
        );
        signature = order.signature;
        (address signer, , ) = ECDSA.tryRecover(_hashTypedDataV4(outcome), signature);
        require(
            signer != address(0) && registry.signsResultsFor(member, signer),
            NotSigned(member)
        );
    }

    function _digestOf(
        Clearing calldata clearing,
        uint32 replaces,
        bytes32 seed
    ) private view returns (bytes32) {
        // Two encodings of static values, end to end, are the encoding of them all.
        bytes memory numbers = abi.encode(
            CLEARING_TYPEHASH,
            clearing.day,
            clearing.gate,
            clearing.revision,
            replaces,
            seed
        );
        bytes memory hashes = abi.encode(
            keccak256(abi.encodePacked(clearing.pricesMicros)),
            keccak256(abi.encodePacked(clearing.gridLoadWh)),
            keccak256(abi.encodePacked(clearing.pageHashes)),
            clearing.evidenceHash
        );
        return _hashTypedDataV4(keccak256(bytes.concat(numbers, hashes)));
    }

    function _startWalk(
        Clearing calldata clearing,
        Page calldata page,
        Terms memory terms
    ) private view returns (Walk memory walk) {
        require(
            page.importMicros.length == terms.slots &&
                keccak256(abi.encodePacked(page.importMicros, page.exportMicros)) ==
                    terms.pricesHash,
            MalformedClearing()
        );
        SlotTally[] memory slots = new SlotTally[](terms.slots);
        int32[] calldata imports = page.importMicros;
        int32[] calldata exports = page.exportMicros;
        for (uint256 slot = 0; slot < slots.length; ++slot) {
            (slots[slot].importMicros, slots[slot].exportMicros) = (imports[slot], exports[slot]);
        }
        if (clearing.gridLoadWh.length > 0) _addSlope(clearing, terms, slots);
        walk.tally = Tally(slots, int256(uint256(terms.tradeFeeMicros)), 0);
        walk.sellersSign = terms.trading == Trading.Auction;
        walk.checksStanding = registry.hasLostMembersSinceOpening(clearing.day);
        walk.records = new bytes[](page.orders.length);
        walk.sales = new bytes[](page.orders.length);
    }

    /// @dev The import price of a slot is its base plus the slope times the planned grid load.
    function _addSlope(
        Clearing calldata clearing,
        Terms memory terms,
        SlotTally[] memory slots
    ) private view {
        require(
            clearing.gridLoadWh.length == slots.length &&
                terms.slopeMicros > 0 &&
                clearing.gate == Gate.DayAhead,
            MalformedClearing()
        );
        for (uint256 slot = 0; slot < slots.length; ++slot) {
            uint256 rise = uint256(clearing.gridLoadWh[slot]) * terms.slopeMicros;
            int256 price = slots[slot].importMicros += int256(rise) / WH_PER_KWH;
            require(price <= int256(uint256(_maxPriceMicros)), PriceAboveCap(_maxPriceMicros));
        }
    }

    function _checkExchangePrices(Clearing calldata clearing, Tally memory tally) private pure {
        int32[] calldata prices = clearing.pricesMicros;
        require(
            clearing.pageHashes.length > 0 && prices.length == tally.slots.length,
            MalformedClearing()
        );
        for (uint256 slot = 0; slot < prices.length; ++slot) {
            int32 price = prices[slot];
            if (price == NO_PRICE) continue;
            require(tally.slots[slot].allows(price, price), Fills.PriceOutsideTariff(slot));
        }
    }

    /// @dev Moves the walk to before a page, and gives whether that is the next one of the signed clearing.
    function _stepOver(
        Walk memory walk,
        Page calldata page,
        bytes32 pageHash
    ) private pure returns (bool isNext) {
        bytes32 legsChain = page.headBefore;
        bytes32 fillsChain = page.headBefore;
        bytes32 openHead = walk.openHead;
        FilledOrder[] calldata orders = page.orders;
        for (uint256 i = 0; i < orders.length; ++i) {
            FilledOrder calldata order = orders[i];
            legsChain = _chain(legsChain, order.legs);
            fillsChain = _chain(fillsChain, order.fills);
            if (i == 0) walk.openHead = legsChain;
        }
        walk.goesOn = legsChain != walk.head;
        walk.head = page.headBefore;
        return
            (!walk.goesOn || (legsChain == openHead && orders.length > 0)) &&
            fillsChain == pageHash;
    }
}
