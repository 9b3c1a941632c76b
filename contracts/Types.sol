// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

// Throughout: a day counts local dates from 1970-01-01, members are numbered from 1, energy is in
// Wh, money in millionths of the currency ("micros"), and prices in micros per kWh.

/// @dev Wh times micros per kWh, divided by this, is micros.
int256 constant WH_PER_KWH = 1000;

/// @notice The two deadlines for a day's orders. Each has a book of its own.
enum Gate {
    DayAhead,
    WeekAhead
}

/// @notice How a day is traded.
enum Trading {
    Closed,
    Open,
    /// Each sale also needs the signature of its seller's orchestrator.
    Auction
}

/// @notice What a member lets their orchestrator order, per slot and gate.
struct Limits {
    uint32 maxSlotWh;
    int32 maxBidMicros;
    int32 minOfferMicros;
}

/// @notice Who may act for a member. The zero address names nobody.
struct Mandate {
    /// Trades within the limits, runs the member's auctions, and may sign in a quorum.
    address orchestrator;
    /// Signs the member's readings and ceiling: their orchestrator, or a metering service.
    address meterKey;
    Limits limits;
}

/// @notice One orchestrator's signature on a result, in the compact form of ERC-2098.
struct Endorsement {
    uint24 member;
    bytes32 r;
    bytes32 vs;
}

/// @notice The part of a day's tariff that the other contracts enforce.
struct Terms {
    uint40 start;
    uint40 end;
    uint40 frozenAt;
    uint16 slots;
    Trading trading;
    uint32 slopeMicros;
    uint32 tradeFeeMicros;
    bytes32 pricesHash;
}

/// @notice The bounds on the operator, fixed for good at deployment.
struct Charter {
    address operator;
    uint8 minQuorum;
    uint8 quorum;
    uint32 maxFeeMicros;
    uint32 withdrawalNotice;
    /// How many member numbers one page of a settlement spans.
    uint16 pageSize;
    /// Public JSON: the community's time zone and currency.
    string profile;
}

/// @notice What members pay with.
enum Money {
    /// An ERC-20, which the ledger holds.
    Token,
    /// Bank payments, which the operator books. The ledger holds nothing.
    Bank
}

/// @notice The rest of the charter: the bounds on what any one party can do, and the time to undo it.
struct Safeguards {
    Money money;
    /// No price is above this, or below its negative.
    uint32 maxPriceMicros;
    /// A new member's capacity, until the operator sets another.
    uint40 defaultCapacityWatts;
    /// Seconds in which a posting can be disputed. At most the withdrawal notice.
    uint32 disputeWindow;
    /// Seconds in which a wallet can refuse to be replaced.
    uint32 recoveryDelay;
}

/// @notice The hashes of the three contracts' creation code.
struct Parts {
    bytes32 registry;
    bytes32 exchange;
    bytes32 ledger;
}

/// @dev The largest quorum, which keeps its signatures affordable.
uint8 constant LARGEST_QUORUM = 32;
