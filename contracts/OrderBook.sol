// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {ICommonwatt} from "./interfaces/ICommonwatt.sol";
import {IExchange} from "./interfaces/IExchange.sol";
import {ILedger} from "./interfaces/ILedger.sol";
import {Entries, Entry} from "./libraries/Entries.sol";
import {Gates} from "./libraries/Gates.sol";
import {Leg, Legs} from "./libraries/Legs.sol";
import {Records} from "./libraries/Records.sol";
import {Wallets} from "./libraries/Wallets.sol";
import {Members} from "./Members.sol";
import {Registry} from "./Registry.sol";
import {Gate, Limits, Terms, Trading} from "./Types.sol";

/// @title Offers and bids, one book per day and gate
/// @notice An order has a leg for each slot in which its member offers or bids. Until it is
/// cancelled or cleared, it locks the most that it could cost, out of funds and credit.
/// @dev Events hold the legs. Storage holds a hash chain over them, and one small entry per order.
abstract contract OrderBook is IExchange, EIP712 {
    /// @notice An order signed for relay. See `Legs` for the packing.
    struct SignedOrder {
        uint24 member;
        /// The wallet's next nonce, counted from 1. An orchestrator's order uses none up, and has 0.
        uint24 nonce;
        bytes legs;
        bytes signature;
    }

    enum Signer {
        Wallet,
        Orchestrator
    }

    struct Book {
        bytes32 head;
        Entry[] entries;
    }

    /// @dev What a call has learnt about the book that it adds to.
    struct Intake {
        uint24 day;
        Gate gate;
        uint256 slots;
        uint32 firstOrder;
        bytes32 head;
        bytes[] records;
    }

    bytes32 private constant ORDER_TYPEHASH = keccak256(
        "Order(uint24 member,uint24 day,uint8 gate,uint24 nonce,Leg[] legs)Leg(uint16 slot,uint8 side,uint32 wh,int32 limitMicros)"
    );
    bytes32 private constant CANCELLATION_TYPEHASH = keccak256(
        "Cancellation(uint24 day,uint8 gate,uint32 order)"
    );

    /// @notice The contract that holds the money.
    ILedger public immutable ledger;
    /// @notice The community's members and tariffs.
    Registry public immutable registry;

    mapping(uint24 day => mapping(Gate => Book)) internal _books;

    // By member number. Neighbours share a word, and so a batch of orders shares reads and writes.
    uint64[2 ** 24] private _lockedMicros;
    /// @dev The last nonce that each wallet used.
    uint24[2 ** 24] private _nonces;
    /// @dev The latest day that each orchestrator has ordered for.
    mapping(Gate => uint24[2 ** 24]) private _orderedThrough;

    /// @notice Orders entered a book.
    /// @param day The day of delivery.
    /// @param gate The gate.
    /// @param firstOrder The id of the first. The others count on from it.
    /// @param records One for each order. See `Records` for the packing.
    event OrdersPlaced(uint24 indexed day, Gate gate, uint32 firstOrder, bytes records);
    /// @notice An order was cancelled.
    /// @param day The day of delivery.
    /// @param gate The gate.
    /// @param order Its id in the book.
    event OrderCancelled(uint24 indexed day, Gate gate, uint32 order);

    /// @notice The day's tariff provides for no market.
    error NoMarket(uint24 day);
    /// @notice The gate has closed.
    error GateClosed(uint256 closedAt);
    /// @notice The member is not active.
    error MemberNotActive(uint24 member);
    /// @notice The member's wallet or orchestrator did not sign this.
    error NotSigned(uint24 member);
    /// @notice The nonce is not the wallet's next one.
    error WrongNonce(uint24 member, uint24 expected);
    /// @notice The orchestrator has already ordered for this day, or a later one, at this gate.
    error AlreadyOrdered(uint24 member);
    /// @notice The order has no legs, an empty leg, or slots that do not ascend within the day.
    error MalformedOrder(uint24 member);
    /// @notice A leg is beyond the limits that the member set for their orchestrator.
    error BeyondLimits(uint24 member, uint256 slot);
    /// @notice The member's funds and credit do not cover their open orders.
    error OrderNotCovered(uint24 member, int256 neededMicros, int256 availableMicros);
    /// @notice There is no such open order, or it is another member's.
    error NotYourOrder(uint32 order);

    constructor(ICommonwatt root) EIP712("Commonwatt", "1") {
        (ledger, registry) = (ILedger(root.ledger()), Registry(root.registry()));
    }

    /// @notice Places the caller's order. It takes the wallet's next nonce, and so voids an order
    /// that was signed with that nonce and not yet relayed.
    /// @param day The day of delivery.
    /// @param gate The gate.
    /// @param legs The packed legs.
    function placeOrder(uint24 day, Gate gate, bytes calldata legs) external {
        Intake memory intake = _open(day, gate, 1);
        uint24 member = registry.memberAt(msg.sender);
        Members.Authority memory authority = _activeAuthorityOf(member);
        int256 worstCostMicros = _checkLegs(member, legs, intake.slots);
        _lock(member, worstCostMicros, authority.creditLimitMicros);
        intake.records[0] = Records.placed(member, ++_nonces[member], legs);
        _enter(intake, _books[day][gate], Entries.pack(member, worstCostMicros), legs);
        _close(intake);
    }

    /// @notice Places orders signed by members' wallets (ERC-1271 too) or orchestrators.
    /// @param day The day of delivery.
    /// @param gate The gate.
    /// @param orders The orders. If one is refused, none is placed.
    function relayOrders(uint24 day, Gate gate, SignedOrder[] calldata orders) external {
        Intake memory intake = _open(day, gate, orders.length);
        Book storage book = _books[day][gate];
        for (uint256 i = 0; i < orders.length; ++i) {
            intake.records[i] = _relay(intake, book, orders[i]);
        }
        _close(intake);
    }

    /// @notice Cancels one of the caller's orders, or one that their orchestrator placed.
    /// @param day The day of delivery.
    /// @param gate The gate, which must still be open.
    /// @param order The order's id.
    function cancelOrder(uint24 day, Gate gate, uint32 order) external {
        _cancel(registry.memberAt(msg.sender), day, gate, order);
    }

    /// @notice Cancels an order on the signature of its member's wallet.
    /// @param member The member.
    /// @param day The day of delivery.
    /// @param gate The gate, which must still be open.
    /// @param order The order's id.
    /// @param signature The wallet's signature on the `Cancellation`.
    function relayCancellation(
        uint24 member,
        uint24 day,
        Gate gate,
        uint32 order,
        bytes calldata signature
    ) external {
        bytes32 digest = _hashTypedDataV4(
            keccak256(abi.encode(CANCELLATION_TYPEHASH, day, gate, order))
        );
        require(Wallets.signed(registry.walletOf(member), digest, signature), NotSigned(member));
        _cancel(member, day, gate, order);
    }

    /// @inheritdoc IExchange
    function lockedOf(uint24 member) external view returns (uint256 micros) {
        return _lockedMicros[member];
    }

    /// @notice All that an order of a member's is checked against, from here and from the registry.
    /// @param member The member.
    /// @return walletTag The low 128 bits of their wallet, or zero unless they are active.
    /// @return lockedMicros As `lockedOf`, as far as it fits.
    /// @return nonce The last nonce that their wallet used.
    /// @return dayAheadThrough The latest day that their orchestrator has ordered for day-ahead.
    /// @return weekAheadThrough The same, week-ahead.
    /// @return orchestrator Their orchestrator.
    /// @return maxSlotWh Its limit on energy.
    /// @return maxBidMicros Its limit on bids.
    /// @return minOfferMicros Its limit on offers.
    function traders(
        uint24 member
    )
        external
        view
        returns (
            uint128 walletTag,
            uint56 lockedMicros,
            uint24 nonce,
            uint24 dayAheadThrough,
            uint24 weekAheadThrough,
            address orchestrator,
            uint32 maxSlotWh,
            int32 maxBidMicros,
            int32 minOfferMicros
        )
    {
        Members.Authority memory authority = registry.authorityOf(member);
        if (authority.isActive) walletTag = uint128(uint160(authority.wallet));
        orchestrator = authority.orchestrator;
        maxSlotWh = authority.limits.maxSlotWh;
        maxBidMicros = authority.limits.maxBidMicros;
        minOfferMicros = authority.limits.minOfferMicros;
        lockedMicros = uint56(Math.min(_lockedMicros[member], type(uint56).max));
        nonce = _nonces[member];
        dayAheadThrough = _orderedThrough[Gate.DayAhead][member];
        weekAheadThrough = _orderedThrough[Gate.WeekAhead][member];
    }

    function _moveLock(uint24 member, uint64 fromMicros, uint64 toMicros) internal {
        if (fromMicros == toMicros) return;
        _lockedMicros[member] = _lockedMicros[member] - fromMicros + toMicros;
    }

    /// @dev `keccak256(abi.encodePacked(head, link))`, without taking new memory.
    function _chain(bytes32 head, bytes calldata link) internal pure returns (bytes32 hash) {
        assembly ("memory-safe") {
            let free := mload(0x40)
            mstore(free, head)
            calldatacopy(add(free, 0x20), link.offset, link.length)
            hash := keccak256(free, add(link.length, 0x20))
        }
    }

    function _relay(
        Intake memory intake,
        Book storage book,
        SignedOrder calldata order
    ) private returns (bytes memory record) {
        uint24 member = order.member;
        bytes calldata legs = order.legs;
        Members.Authority memory authority = _activeAuthorityOf(member);
        int256 worstCostMicros = _checkLegs(member, legs, intake.slots);
        if (_signerOf(intake, authority, order) == Signer.Wallet) {
            uint24 expected = ++_nonces[member];
            require(order.nonce == expected, WrongNonce(member, expected));
        } else {
            require(order.nonce == 0, WrongNonce(member, 0));
            _checkLimits(member, authority.limits, legs);
            _useTurn(member, intake);
        }
        _lock(member, worstCostMicros, authority.creditLimitMicros);
        _enter(intake, book, Entries.pack(member, worstCostMicros), legs);
        return Records.placed(member, order.nonce, legs);
    }

    function _lock(uint24 member, int256 micros, uint56 creditMicros) private {
        if (micros == 0) return;
        int256 needed = int256(uint256(_lockedMicros[member])) + micros;
        int256 available = ledger.fundsOf(member) + int256(uint256(creditMicros));
        require(needed <= available, OrderNotCovered(member, needed, available));
        // Half the range stays free for locks that a new revision of a clearing raises again.
        _lockedMicros[member] = uint64(SafeCast.toInt64(needed));
    }

    function _enter(
        Intake memory intake,
        Book storage book,
        Entry entry,
        bytes calldata legs
    ) private {
        book.entries.push(entry);
        intake.head = _chain(intake.head, legs);
    }

    function _close(Intake memory intake) private {
        _books[intake.day][intake.gate].head = intake.head;
        emit OrdersPlaced(intake.day, intake.gate, intake.firstOrder, Bytes.concat(intake.records));
    }

    function _cancel(uint24 member, uint24 day, Gate gate, uint32 order) private {
        _checkGateOpen(gate, registry.termsOf(day));
        Book storage book = _books[day][gate];
        require(
            order < book.entries.length && book.entries[order].member() == member,
            NotYourOrder(order)
        );
        _moveLock(member, book.entries[order].lock(), 0);
        book.entries[order] = Entry.wrap(0);
        emit OrderCancelled(day, gate, order);
    }

    /// @dev One order per day and gate both stops replays and makes the limits bind in total.
    function _useTurn(uint24 member, Intake memory intake) private {
        uint24[2 ** 24] storage through = _orderedThrough[intake.gate];
        require(intake.day > through[member], AlreadyOrdered(member));
        through[member] = intake.day;
    }

    function _open(uint24 day, Gate gate, uint256 orders) private view returns (Intake memory) {
        Terms memory terms = registry.termsOf(day);
        require(terms.trading != Trading.Closed, NoMarket(day));
        _checkGateOpen(gate, terms);
        Book storage book = _books[day][gate];
        uint32 firstOrder = uint32(book.entries.length);
        return Intake(day, gate, terms.slots, firstOrder, book.head, new bytes[](orders));
    }

    function _checkGateOpen(Gate gate, Terms memory terms) private view {
        uint256 closesAt = Gates.closesAt(gate, terms.start);
        require(block.timestamp < closesAt, GateClosed(closesAt));
    }

    function _activeAuthorityOf(
        uint24 member
    ) private view returns (Members.Authority memory authority) {
        authority = registry.authorityOf(member);
        require(authority.isActive, MemberNotActive(member));
    }

    /// @dev The key that signed decides which rules an order follows.
    function _signerOf(
        Intake memory intake,
        Members.Authority memory authority,
        SignedOrder calldata order
    ) private view returns (Signer) {
        bytes32 digest = _digestOf(intake, order);
        bytes calldata signature = order.signature;
        (address key, ECDSA.RecoverError failure, ) = ECDSA.tryRecoverCalldata(digest, signature);
        if (failure == ECDSA.RecoverError.NoError) {
            // One key may hold both roles, and then signs as the wallet when it takes a new nonce.
            bool takesNonce = order.nonce > _nonces[order.member];
            if (key == authority.orchestrator && !takesNonce) return Signer.Orchestrator;
            if (key == authority.wallet) return Signer.Wallet;
        }
        require(Wallets.signed(authority.wallet, digest, signature), NotSigned(order.member));
        return Signer.Wallet;
    }

    function _digestOf(
        Intake memory intake,
        SignedOrder calldata order
    ) private view returns (bytes32) {
        bytes32 legsHash = Legs.hashAll(order.legs);
        return
            _hashTypedDataV4(
                keccak256(
                    abi.encode(
                        ORDER_TYPEHASH,
                        order.member,
                        intake.day,
                        intake.gate,
                        order.nonce,
                        legsHash
                    )
                )
            );
    }

    function _checkLimits(uint24 member, Limits memory limits, bytes calldata legs) private pure {
        int256 maxWh = int256(uint256(limits.maxSlotWh));
        (int256 maxBid, int256 minOffer) = (limits.maxBidMicros, limits.minOfferMicros);
        unchecked {
            for (uint256 offset = 0; offset < legs.length; offset += Legs.SIZE) {
                Leg leg = Legs.legAt(legs, offset);
                bool pricedWithin = leg.isBid() ? leg.limit() <= maxBid : leg.limit() >= minOffer;
                require(pricedWithin && leg.wh() <= maxWh, BeyondLimits(member, leg.slot()));
            }
        }
    }

    function _checkLegs(
        uint24 member,
        bytes calldata legs,
        uint256 slots
    ) private pure returns (int256 worstCostMicros) {
        require(legs.length > 0 && legs.length % Legs.SIZE == 0, MalformedOrder(member));
        uint256 firstFreeSlot = 0;
        unchecked {
            // There are at most 2^16 legs, each worth less than 2^64.
            for (uint256 offset = 0; offset < legs.length; offset += Legs.SIZE) {
                Leg leg = Legs.legAt(legs, offset);
                uint256 slot = leg.slot();
                require(slot >= firstFreeSlot, MalformedOrder(member));
                require(leg.side() < Legs.SIDES, MalformedOrder(member));
                require(leg.wh() != 0, MalformedOrder(member));
                firstFreeSlot = slot + 1;
                worstCostMicros += leg.worstCostUp();
            }
        }
        require(firstFreeSlot <= slots, MalformedOrder(member));
    }
}
