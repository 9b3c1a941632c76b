/** A check to take out of the contracts, and the tests of which one must then fail. */
export interface Mutant {
  file: string;
  /** Text that occurs once in the file, and what takes its place. */
  check: string;
  without: string;
  /** A pattern for the tests' names. */
  tests: string;
}

type Removal = [file: string, check: string, without?: string];

/** Random sequences must notice each of these, in the invariant of the promise that it upholds. */
const BY_PROMISE: Record<string, Removal[]> = {
  invariant_1_solvency: [
    ["Accounts", "amount <= collectable()"],
    ["libraries/Postings", "fund(books, -micros)", "books"],
  ],
  invariant_2_noUnsignedResult: [
    ["Registry", "endorsements.length >= quorum"],
    ["Registry", "signer > previous"],
    ["Ledger", "registry.checkQuorum(digest, endorsements);", ""],
    ["Exchange", "registry.checkQuorum(walk.digest, endorsements);", ""],
    ["Exchange", "if (walk.sellersSign)", "if (false)"],
  ],
  invariant_3_noTradeBeyondAnOrder: [
    ["libraries/Fills", "wh <= leg.wh()"],
    ["libraries/Fills", "price < lowest ||", ""],
    ["libraries/Fills", "|| price > highest", ""],
    ["OrderBook", "_checkLimits(member, authority.limits, legs);", ""],
    ["OrderBook", "order.nonce == expected"],
  ],
  invariant_4_noBillAboveTheCeiling: [["Ledger", "line.bill() <= line.ceiling()"]],
  invariant_5_once: [
    ["Ledger", "Revisions.checkFollows(settlement.revision, progress.revision);", ""],
    ["Ledger", "keccak256(page.postedLines) == posted"],
    ["Exchange", "!session.cleared"],
  ],
  invariant_6_noOneBlocksAnother: [
    ["Accounts", "block.timestamp >= request.dueAt"],
    ["Accounts", "- exchange.lockedOf(member).toInt256()", ""],
    ["OrderBook", "needed <= available"],
    ["Deliveries", "_moveLock(entry.member(), entry.lock(), 0);", ""],
  ],
  invariant_greatestGains: [
    ["Ledger", "line.exportWh() <= capacityWh"],
    ["Ledger", "-line.bill() <= _boundOf(walk, meter)"],
    ["Ledger", "block.timestamp < disputableUntil(walk.day, member)"],
    ["Accounts", "- heldBack().toInt256()", ""],
    ["Tariffs", "SignedMath.abs(price) <= maxPriceMicros"],
    ["Registry", "block.timestamp >= recovery.dueAt"],
  ],
};

/** These take a set-up of their own, which an example has. */
const BY_EXAMPLE: Record<string, Removal[]> = {
  test_nothingIsCollected: [
    ["Accounts", "_daysUnderWay > 0 ||", ""],
    ["Accounts", "|| exchange.deliveriesUnderWay() > 0", ""],
  ],
  test_aShortfallFalls: [["libraries/Postings", "books.cover < books.claims", "false"]],
  test_aDishonestQuorumCannotReach: [["Accounts", "secures ?", "false ?"]],
  test_aFullAccountDoesNotHoldUp: [
    ["libraries/Postings", "credit), MAX_SECURED)", "credit), credit)"],
  ],
  test_refusesADepositForNobody: [["Accounts", "position.balance <= Postings.MAX_SECURED"]],
  test_refusesAForeignSignature: [["Registry", "signsResultsFor(member, signer)"]],
  test_refusesACeilingSignedByAnyOtherKey: [["Ledger", "signer == meter.key()"]],
  test_billsNobodyWhoIsNotAMember: [
    ["Ledger", "Math.max(index * pageSize, 1)", "index * pageSize"],
  ],
  test_refusesAPriceOneUnitPastEitherLimit: [
    ["libraries/Fills", "leg.limit() - tally.tradeFeeMicros < highest", "false"],
    ["libraries/Fills", "leg.limit() > lowest", "false"],
  ],
  test_refusesATradeInASlotThatWasNotOrdered: [
    ["libraries/Fills", "cursor.position == cursor.end,", "true,"],
  ],
  test_refusesEnergyOrMoneyThatDoesNotBalance: [
    ["Exchange", "tally.slots[slot].netWh == 0"],
    ["Exchange", "tally.netMicros == 0"],
  ],
  test_refusesOrdersThatAreNotTheBooks: [["Exchange", "legsChain != walk.head", "false"]],
  test_refusesOtherFillsThanTheQuorumSigned: [["Exchange", "fillsChain == pageHash"]],
  test_refusesOtherLinesThanTheQuorumSigned: [
    ["Ledger", "linesHash == settlement.pageHashes[index]"],
  ],
  test_refusesALaterPageUnderAHeaderThatNobodySigned: [
    ["Ledger", "_digestOf(settlement, progress.replaces) == progress.digest"],
    ["Exchange", "walk.digest == pause.digest"],
  ],
  test_anOrchestratorsOrderCannotShow: [["OrderBook", "order.nonce == 0"]],

  test_installsNoOtherCode: [
    ["Commonwatt", "part == registry || part == exchange || part == ledger"],
  ],
  test_refusesSafeguardsOneUnit: [
    ["Commonwatt", "bounds.maxPriceMicros > 0"],
    ["Commonwatt", "bounds.maxPriceMicros <= uint32(type(int32).max)"],
    ["Commonwatt", "bounds.disputeWindow <= terms.withdrawalNotice"],
    ["Commonwatt", "bounds.recoveryDelay >= MIN_RECOVERY_DELAY"],
  ],
  test_refusesBankMoneyWithAToken: [["Commonwatt", "erc20 == address(0)"]],
  test_theOperatorHasNoOtherWay: [["Accounts", "money == kind"]],
  test_onlyTheOperatorBooks: [["Accounts", "only(Money.Bank) onlyOperator", "only(Money.Bank)"]],
  test_booksEachIdOnce: [["Accounts", "!isBooked[booking.id]"]],
  test_nothingIsSecuredAndNoTokenMoves: [["Ledger", "money == Money.Token"]],

  test_capsEveryPrice: [["Tariffs", "_checkPrices(tariff.exportMicros);", ""]],
  test_aPlannedLoadRaises: [["Exchange", "price <= int256(uint256(_maxPriceMicros))"]],
  test_refusesOneWhBeyondTheCapacity: [["Ledger", "line.importWh() <= capacityWh"]],
  test_refusesACeilingOneUnitBeyond: [["Ledger", "if (line.ceiling() <= bound)", "if (true)"]],
  test_aNewMeterKeySignsOnly: [
    ["Members", "approved ? key : address(0)", "key"],
    ["Members", "record.meterKeyApproved = false;", ""],
    ["Members", "key == record.meterKey || key == address(0)"],
  ],
  test_aMeterKeyWithoutConsent: [["Members", "&& record.meterKeyApproved", ""]],
  test_aReplacedMeterKeySigns: [
    [
      "Members",
      "block.timestamp < _members[member].meterKeysUntil",
      "0 < _members[member].meterKeysUntil",
    ],
  ],
  test_aRevokedOrchestratorCounts: [
    ["Members", "block.timestamp < record.orchestratorsUntil", "0 < record.orchestratorsUntil"],
  ],
  test_changingKeysJustBefore: [
    ["Ledger", "registry.isMeterKeyInGrace(member, signer)", "false"],
    ["Members", "mandate.orchestrator != record.orchestrator", "false"],
  ],
  test_aMemberWithAnOldAndANewKey: [["Registry", "count == 1"]],
  test_aLookAlikeMeterKey: [
    [
      "Ledger",
      "signer == meter.key()",
      "uint128(uint160(signer)) == uint128(uint160(meter.key()))",
    ],
  ],
  test_aWalletWithBothAKeyAndCode: [["libraries/Wallets", "key == wallet", "false"]],
  test_aRemovedMemberNeither: [
    ["Exchange", "registry.wasActiveAt(member, sealedAt)"],
    ["Ledger", "walk.start >= meter.billedUntil()", "false"],
  ],
  test_aSuspensionBeforeTheSeal: [
    ["Members", ".status == Status.Active && status", ".status != Status.None && status"],
  ],
  test_aRemovedMemberIsBilledForTheDay: [["Members", "record.status != Status.Removed"]],
  test_aWeekAheadBookIsFinal: [
    ["libraries/Gates", "gate == Gate.DayAhead ? dayStart", "true ? dayStart"],
  ],
  test_aFullAccountStopsNoDelivery: [["Ledger", "balance <= MAX_BILLED_BALANCE,", "true,"]],

  test_aResultSignedEarly: [
    ["Ledger", "_digestOf(settlement, progress.revision)", "_digestOf(settlement, 0)"],
  ],
  test_aLaterRevisionLeavesNothing: [
    ["Exchange", "_digestOf(clearing, session.revision,", "_digestOf(clearing, 0,"],
  ],
  test_correctionPostsOnlyTheDifference: [
    ["Ledger", "walk.revision, walk.replaces)\n", "walk.revision, 0)\n"],
  ],
  test_aNoticeCoversNoCredit: [
    ["Accounts", "free -= _withdrawals[member].earnedMicros", "free -= 0"],
  ],
  test_aNoticeLapses: [["Accounts", "require(_hasLiveRequest(member),", "require(true,"]],
  test_holdsEachBillBack: [["libraries/Holdbacks", "block.timestamp >= holdback.olderUntil"]],
  test_aCreditOnAnUnfinishedSettlement: [
    ["Accounts", "books.cover = 0", "books.cover"],
    ["Ledger", "progress.replaces == 0"],
    ["Ledger", "_daysUnderWay == 1"],
  ],
  test_aVoidChargesNothing: [
    ["Ledger", "change.line.ceiling() <= _undeliveredCostUp(walk.day, member)"],
  ],
  test_aLineThatClaimsAnything: [
    ["libraries/Lines", "commitment == 0"],
    ["libraries/Lines", "totals.missingSlots() == slots"],
    ["libraries/Lines", "totals.importWh() == 0"],
    ["libraries/Lines", "totals.exportWh() == 0"],
  ],
  test_aQuorumCannotReopen: [
    ["Ledger", "if (!walk.corrects)", "if (true)"],
    ["Ledger", "change.line.ceiling() < change.old.ceiling()"],
  ],
  test_aLateOrBetterReading: [["Ledger", "if (walk.corrects)", "if (false)"]],
  test_operatorAndQuorumCorrect: [
    ["Registry", "block.timestamp >= terms.start"],
    ["Registry", "block.timestamp < ledger.correctableUntil(day)"],
  ],
  test_aCorrectionNeedsAQuorum: [
    ["Registry", "checkQuorum(_hashTypedDataV4(correction), endorsements);", ""],
    ["Registry", "corrections++", "corrections"],
  ],
  test_aCorrectionKeepsTo: [
    ["Registry", "tariff.trading == terms.trading"],
    ["Registry", "tariff.tradeFeeMicros == terms.tradeFeeMicros"],
  ],

  test_anOrderThatGoesOnCannot: [
    ["libraries/Fills", "first >= slot"],
    ["Exchange", "isSameOrder ? walk.openSlot : 0", "0"],
  ],
  test_onlyTheLowestOrderSoFar: [["Exchange", "legsChain == openHead"]],
  test_anEmptyPageMovesNowhere: [["Exchange", "orders.length > 0"]],
  test_aSilentSellerIsBilled: [
    ["Deliveries", "if (session.isNoted[page][member]) return;", ""],
    ["libraries/Records", "sale >> 48 == member"],
  ],
  test_onlyTheSalesOfTheFirmClearing: [
    ["Deliveries", "session.cleared &&", ""],
    ["Deliveries", "session.revision, sales", "sales"],
  ],
  test_refusesOtherSales: [["Deliveries", "session.salesHashes[page] == _hashOf(session, sales)"]],

  test_needsAQuorumThatSignedThisMember: [
    ["Registry", "checkQuorum(_hashTypedDataV4(recovery), endorsements);", ""],
  ],
  test_theOldWalletOrTheOperator: [
    ["Registry", "msg.sender == owner()"],
    ["Registry", "recovery.pending = false;", ""],
    ["Registry", "attempt + 1", "attempt"],
  ],
  test_aNewWalletTakesOver: [["Registry", "delete numberOf[former];", ""]],
  test_aWalletHandsItsAccountOver: [["Registry", "recoveries[member].pending = false;", ""]],
  test_aHandOverTakesBothWallets: [
    ["Registry", "Wallets.signed(present, digest, consent)"],
    ["Registry", "Wallets.signed(wallet, digest, acceptance)"],
  ],
  test_aHandOverCountsOnce: [["Registry", "handOversOf[member]++", "handOversOf[member]"]],
  test_theNewWalletIsSomeone: [
    ["Registry", "wallet != address(0)"],
    ["Members", "numberOf[wallet] == 0"],
  ],
};

export const MUTANTS: Mutant[] = Object.entries({ ...BY_PROMISE, ...BY_EXAMPLE }).flatMap(
  ([tests, removals]) =>
    removals.map(([name, check, without = "true"]) => ({
      file: `contracts/${name}.sol`,
      check,
      without,
      tests,
    })),
);
