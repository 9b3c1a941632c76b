// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Accounts} from "./Accounts.sol";
import {ICommonwatt} from "./interfaces/ICommonwatt.sol";
import {ILedger} from "./interfaces/ILedger.sol";
import {Lines, Totals} from "./libraries/Lines.sol";
import {Meter} from "./libraries/Meters.sol";
import {Books} from "./libraries/Postings.sol";
import {Revisions} from "./libraries/Revisions.sol";
import {Endorsement, Money, Terms, WH_PER_KWH} from "./Types.sol";

/// @title A community's daily settlement
/// @notice Posts each member's bill for what they metered beyond their trades. A quorum signs the
/// bills, each member's meter key signs the ceiling on theirs, and anyone may relay them.
///
/// A line that claims no reading needs no meter key. Its ceiling is the cost of not delivering what the
/// member sold. It bills a seller who stays silent, and in the dispute window it voids a false line.
/// @dev Does not check that the bills are fair: the quorum and the audit do. A dishonest quorum can
/// charge a member up to their ceiling, and can credit them up to their bound, which is their capacity
/// for a day at the highest price.
contract Ledger is Accounts, EIP712 {
    /// @notice What the quorum signs, together with the revision that it replaces. Page `i` has the
    /// members whose number / `pageSize` is `i`.
    struct Settlement {
        uint24 day;
        uint32 revision;
        int128 supplierMicros;
        int128 feeMicros;
        bytes32 evidenceHash;
        bytes32[] pageHashes;
        int128[] pageTotalsMicros;
    }

    /// @notice One transaction's worth of a settlement. See `Lines` for the packing.
    struct Page {
        /// In ascending order of member.
        bytes lines;
        /// The meter key's compact signature for each line.
        bytes signatures;
        /// The lines now posted for this page, which the new ones replace.
        bytes postedLines;
    }

    struct Progress {
        uint32 revision;
        uint32 replaces;
        uint32 pages;
        uint32 pagesPosted;
        /// Stored only if there is more than one page.
        bytes32 digest;
    }

    /// @dev Where a call has got to in a page.
    struct Walk {
        bytes32 domain;
        uint24 day;
        uint256 revision;
        uint256 replaces;
        uint256 start;
        uint256 duration;
        uint256 slots;
        bool securesEarnings;
        /// Whether the page has been posted before.
        bool corrects;
        /// From the page's first member number on, as far as there are members.
        uint256 firstMember;
        Meter[] meters;
        /// The lowest number that the next line may have.
        uint256 nextMember;
        uint256 postedOffset;
        Books books;
    }

    /// @dev The line in hand, and the posted one that it replaces. If there is none, that is all zero.
    struct Change {
        Totals line;
        bytes32 commitment;
        bool isFirst;
        Totals old;
        bytes32 oldCommitment;
    }

    /// @dev Half of what an account holds. The rest is room for millions of the largest trades, so that no
    /// bill can fill an account and stop the delivery of everyone's.
    int256 private constant MAX_BILLED_BALANCE = 2 ** 70;

    bytes32 private constant SETTLEMENT_TYPEHASH = keccak256(
        "Settlement(uint24 day,uint32 revision,uint32 replaces,int128 supplierMicros,int128 feeMicros,bytes32 evidenceHash,bytes32[] pageHashes,int128[] pageTotalsMicros)"
    );

    /// @notice How many member numbers one page spans.
    uint16 public immutable pageSize;
    uint256 private immutable _maxPriceMicros;

    /// @notice The hash of the lines now posted on each page, or zero before the first.
    mapping(uint24 day => mapping(uint256 page => bytes32)) public postedHashOf;

    mapping(uint24 day => Progress) private _progress;
    /// @dev When the dispute window ends for the lines that a page was first posted with.
    mapping(uint24 day => mapping(uint256 page => uint256 time)) private _pageDisputableUntil;
    /// @dev The same for a line that a correction added, or whose ceiling it lowered.
    mapping(uint24 day => mapping(uint256 member => uint256 time)) private _lineDisputableUntil;

    /// @notice A quorum's settlement of a day was accepted. Its pages follow.
    /// @param day The day.
    /// @param settlement What was signed.
    /// @param endorsements Who signed it.
    event SettlementBegun(uint24 indexed day, Settlement settlement, Endorsement[] endorsements);
    /// @notice A page of bills was posted.
    /// @param day The day.
    /// @param revision The revision.
    /// @param page The page's index.
    /// @param lines The members' totals, ceilings and bills.
    /// @param signatures Their meter keys' signatures.
    event PageSettled(
        uint24 indexed day,
        uint32 revision,
        uint32 page,
        bytes lines,
        bytes signatures
    );

    /// @notice The day has not ended.
    error DayNotOver(uint24 day);
    /// @notice This revision is posted already.
    error AlreadySettled(uint24 day, uint32 revision);
    /// @notice The settlement has no pages, fewer than before, or not one total for each.
    error MalformedSettlement();
    /// @notice The page is not the next one of the signed settlement, or is badly formed.
    error WrongPage(uint32 expected);
    /// @notice `postedLines` are not the lines now posted.
    error WrongPostedLines();
    /// @notice A line is out of order, repeated, on another member's page, or nobody's.
    error MisplacedLine(uint256 member);
    /// @notice A correction leaves out a member who was billed before.
    error LineDropped(uint256 member);
    /// @notice The member's meter key did not sign this line for this day and revision.
    error CeilingNotSigned(uint256 member);
    /// @notice A bill is above the ceiling that the member signed.
    error BillAboveCeiling(uint256 member);
    /// @notice The bills do not add up to the supplier's share and the fee.
    error BillsDoNotAddUp(int256 sumMicros, int256 expectedMicros);
    /// @notice A line has more energy than the member's capacity allows in a day.
    error BeyondCapacity(uint256 member);
    /// @notice A ceiling is above what the member's capacity and sales can cost.
    error CeilingBeyondBound(uint256 member);
    /// @notice A credit is above what the member's capacity can earn.
    error CreditBeyondBound(uint256 member);
    /// @notice It is too late to void the member's signed line.
    error DisputeWindowClosed(uint256 member);
    /// @notice The member was removed before the day began, and sold nothing for it.
    error MemberRemoved(uint256 member);

    constructor() Accounts(ICommonwatt(msg.sender)) EIP712("Commonwatt", "1") {
        pageSize = ICommonwatt(msg.sender).charter().pageSize;
        _maxPriceMicros = ICommonwatt(msg.sender).safeguards().maxPriceMicros;
    }

    /// @notice Posts the next page of a day's settlement. A later revision posts the differences from
    /// what stands, and may take over from one that was left unfinished.
    /// @param settlement What the quorum signed.
    /// @param endorsements The quorum's signatures. Read with the first page only.
    /// @param page The page.
    function settle(
        Settlement calldata settlement,
        Endorsement[] calldata endorsements,
        Page calldata page
    ) external {
        Progress storage progress = _progress[settlement.day];
        Terms memory terms = registry.termsOf(settlement.day);
        if (progress.pages > 0 && settlement.revision == progress.revision) _resume(settlement);
        else _begin(settlement, endorsements, terms);
        _postPage(settlement, page, terms);
        if (progress.pagesPosted == progress.pages) _finish();
    }

    /// @notice How far a day's latest revision has been posted.
    /// @param day The day.
    /// @return revision The revision, which the next one names as the one that it replaces.
    /// @return pages How many pages it has.
    /// @return pagesPosted How many of them are posted.
    /// @return digest What the quorum signed, if there is more than one page.
    function progressOf(
        uint24 day
    ) external view returns (uint32 revision, uint32 pages, uint32 pagesPosted, bytes32 digest) {
        Progress storage progress = _progress[day];
        return (progress.revision, progress.pages, progress.pagesPosted, progress.digest);
    }

    /// @inheritdoc ILedger
    function correctableUntil(uint24 day) external view returns (uint256 time) {
        return _progress[day].pages > 0 ? _pageDisputableUntil[day][0] : type(uint256).max;
    }

    /// @notice The first second at which a quorum can no longer void a member's signed line.
    /// @param day The day.
    /// @param member The member.
    /// @return The time. Only the member's own meter key can make it later.
    function disputableUntil(uint24 day, uint256 member) public view returns (uint256) {
        return
            Math.max(
                _pageDisputableUntil[day][member / pageSize],
                _lineDisputableUntil[day][member]
            );
    }

    function _begin(
        Settlement calldata settlement,
        Endorsement[] calldata endorsements,
        Terms memory terms
    ) private {
        uint24 day = settlement.day;
        Progress storage progress = _progress[day];
        uint256 pages = settlement.pageHashes.length;
        Revisions.checkFollows(settlement.revision, progress.revision);
        require(block.timestamp >= terms.end, DayNotOver(day));
        // Bounding the pages by the members keeps one bad revision from making all later ones huge.
        require(
            pages > 0 &&
                pages >= progress.pages &&
                pages <= registry.memberCount() / pageSize + 1 &&
                pages == settlement.pageTotalsMicros.length,
            MalformedSettlement()
        );
        int256 total = 0;
        for (uint256 i = 0; i < pages; ++i) total += settlement.pageTotalsMicros[i];
        int256 expected = int256(settlement.supplierMicros) + settlement.feeMicros;
        require(total == expected, BillsDoNotAddUp(total, expected));
        bytes32 digest = _digestOf(settlement, progress.revision);
        registry.checkQuorum(digest, endorsements);

        if (progress.pagesPosted == progress.pages) ++_daysUnderWay;
        (progress.replaces, progress.revision) = (progress.revision, settlement.revision);
        (progress.pages, progress.pagesPosted) = (uint32(pages), 0);
        if (pages > 1) progress.digest = digest;
        emit SettlementBegun(day, settlement, endorsements);
    }

    function _resume(Settlement calldata settlement) private view {
        Progress storage progress = _progress[settlement.day];
        require(
            progress.pagesPosted < progress.pages,
            AlreadySettled(settlement.day, progress.revision)
        );
        require(
            _digestOf(settlement, progress.replaces) == progress.digest,
            WrongPage(progress.pagesPosted)
        );
    }

    function _finish() private {
        --_daysUnderWay;
    }

    function _postPage(
        Settlement calldata settlement,
        Page calldata page,
        Terms memory terms
    ) private {
        uint32 index = _progress[settlement.day].pagesPosted++;
        Walk memory walk = _startWalk(settlement.day, index, terms);
        _replacePage(settlement, page, index);
        if (!walk.corrects) {
            _pageDisputableUntil[settlement.day][index] = block.timestamp + disputeWindow;
        }
        int256 total = _postLines(walk, page);
        int256 expected = settlement.pageTotalsMicros[index];
        require(total == expected, BillsDoNotAddUp(total, expected));
        emit PageSettled(settlement.day, settlement.revision, index, page.lines, page.signatures);
    }

    /// @dev Storage keeps one hash per page instead of one bill per member. The caller brings the rest.
    function _replacePage(
        Settlement calldata settlement,
        Page calldata page,
        uint32 index
    ) private {
        bytes32 linesHash = keccak256(page.lines);
        require(
            linesHash == settlement.pageHashes[index] &&
                page.lines.length % Lines.SIZE == 0 &&
                page.signatures.length == page.lines.length,
            WrongPage(index)
        );
        bytes32 posted = postedHashOf[settlement.day][index];
        require(
            posted == 0 ? page.postedLines.length == 0 : keccak256(page.postedLines) == posted,
            WrongPostedLines()
        );
        postedHashOf[settlement.day][index] = linesHash;
    }

    /// @dev Walks the new and the posted lines together. A member who was billed stays billed, or
    /// dropping their line could take back a credit at any time.
    function _postLines(Walk memory walk, Page calldata page) private returns (int256 totalMicros) {
        bytes calldata lines = page.lines;
        bytes calldata signatures = page.signatures;
        bytes calldata posted = page.postedLines;
        Change memory change;
        unchecked {
            // Bills have 64 bits.
            for (uint256 offset = 0; offset < lines.length; offset += Lines.SIZE) {
                (change.line, change.commitment) = Lines.lineAt(lines, offset);
                _findReplaced(walk, change, posted);
                _postLine(walk, change, signatures, offset);
                totalMicros += change.line.bill();
            }
        }
        if (walk.postedOffset < posted.length) {
            (Totals dropped, ) = Lines.lineAt(posted, walk.postedOffset);
            revert LineDropped(dropped.member());
        }
        _storePostings(walk.books);
    }

    /// @dev A line's checks stand while nothing but its bill changes, so that no absent member holds up
    /// a correction, and neither does a capacity that has been lowered since.
    function _postLine(
        Walk memory walk,
        Change memory change,
        bytes calldata signatures,
        uint256 offset
    ) private {
        Totals line = change.line;
        uint256 member = line.member();
        Meter meter = _stepTo(walk, member);
        require(line.bill() <= line.ceiling(), BillAboveCeiling(member));
        if (change.isFirst && walk.start >= meter.billedUntil()) {
            require(exchange.soldWhOf(walk.day, uint24(member)) > 0, MemberRemoved(member));
        }
        if (!line.attestsAs(change.old) || change.commitment != change.oldCommitment) {
            if (line.isUnmetered(change.commitment, walk.slots)) {
                _checkUnmetered(walk, change);
            } else {
                _checkSigned(walk, change, meter, signatures, offset);
                _checkWithinCapacity(walk, line, meter);
                if (walk.corrects) _reopenDispute(walk.day, change);
            }
        }
        unchecked {
            // Bills have 64 bits, and a bound has fewer.
            int256 micros = line.bill() - change.old.bill();
            if (micros < 0) {
                require(-line.bill() <= _boundOf(walk, meter), CreditBeyondBound(member));
            }
            int256 balance = _post(walk.books, member, micros, walk.securesEarnings);
            require(
                -MAX_BILLED_BALANCE <= balance && balance <= MAX_BILLED_BALANCE,
                BalanceOutOfRange()
            );
        }
    }

    /// @dev A reading that earns its member more than before can be disputed like a first one.
    function _reopenDispute(uint24 day, Change memory change) private {
        if (change.isFirst || change.line.ceiling() < change.old.ceiling()) {
            _lineDisputableUntil[day][change.line.member()] = block.timestamp + disputeWindow;
        }
    }

    function _checkUnmetered(Walk memory walk, Change memory change) private view {
        uint256 member = change.line.member();
        if (!change.isFirst && !change.old.isUnmetered(change.oldCommitment, walk.slots)) {
            require(
                block.timestamp < disputableUntil(walk.day, member),
                DisputeWindowClosed(member)
            );
        }
        require(
            change.line.ceiling() <= _undeliveredCostUp(walk.day, member),
            CeilingBeyondBound(member)
        );
    }

    function _checkSigned(
        Walk memory walk,
        Change memory change,
        Meter meter,
        bytes calldata signatures,
        uint256 offset
    ) private view {
        bytes32 digest = MessageHashUtils.toTypedDataHash(
            walk.domain,
            change.line.attestationHash(change.commitment, walk.day, walk.revision, walk.replaces)
        );
        (bytes32 r, bytes32 vs) = Lines.wordsAt(signatures, offset);
        (address signer, , ) = ECDSA.tryRecover(digest, r, vs);
        uint24 member = uint24(change.line.member());
        require(
            signer != address(0) &&
                (signer == meter.key() || registry.isMeterKeyInGrace(member, signer)),
            CeilingNotSigned(member)
        );
    }

    function _checkWithinCapacity(Walk memory walk, Totals line, Meter meter) private view {
        uint256 capacityWh = meter.capacityWhUp(walk.duration);
        require(
            line.importWh() <= capacityWh && line.exportWh() <= capacityWh,
            BeyondCapacity(line.member())
        );
        int256 bound = _boundOf(walk, meter);
        if (line.ceiling() <= bound) return;
        require(
            line.ceiling() <= bound + _undeliveredCostUp(walk.day, line.member()),
            CeilingBeyondBound(line.member())
        );
    }

    /// @dev The member's capacity for the day at the highest price, rounded down.
    function _boundOf(Walk memory walk, Meter meter) private view returns (int256) {
        unchecked {
            // The factors have 45 and 31 bits.
            return int256(meter.capacityWhUp(walk.duration) * _maxPriceMicros) / WH_PER_KWH;
        }
    }

    function _undeliveredCostUp(uint24 day, uint256 member) private view returns (int256) {
        uint256 soldWh = exchange.soldWhOf(day, uint24(member));
        return int256(Math.ceilDiv(soldWh * registry.dearestImportOn(day), uint256(WH_PER_KWH)));
    }

    function _startWalk(
        uint24 day,
        uint256 index,
        Terms memory terms
    ) private view returns (Walk memory walk) {
        Progress storage progress = _progress[day];
        (walk.domain, walk.day, walk.books) = (_domainSeparatorV4(), day, _load());
        (walk.revision, walk.replaces) = (progress.revision, progress.replaces);
        (walk.start, walk.duration, walk.slots) = (
            terms.start,
            terms.end - terms.start,
            terms.slots
        );
        walk.corrects = postedHashOf[day][index] != 0;
        // Otherwise this could secure a credit from a settlement that was never finished.
        walk.securesEarnings = money == Money.Token && progress.replaces == 0 && _daysUnderWay == 1;

        uint256 first = Math.max(index * pageSize, 1);
        uint256 end = Math.min((index + 1) * pageSize, uint256(registry.memberCount()) + 1);
        (walk.firstMember, walk.nextMember) = (first, first);
        walk.meters = registry.metersOf(first, end - first);
    }

    function _digestOf(
        Settlement calldata settlement,
        uint32 replaces
    ) private view returns (bytes32) {
        return
            _hashTypedDataV4(
                keccak256(
                    abi.encode(
                        SETTLEMENT_TYPEHASH,
                        settlement.day,
                        settlement.revision,
                        replaces,
                        settlement.supplierMicros,
                        settlement.feeMicros,
                        settlement.evidenceHash,
                        keccak256(abi.encodePacked(settlement.pageHashes)),
                        keccak256(abi.encodePacked(settlement.pageTotalsMicros))
                    )
                )
            );
    }

    function _stepTo(Walk memory walk, uint256 member) private pure returns (Meter) {
        unchecked {
            // Members have 32 bits, and the next is never below the first.
            require(
                member >= walk.nextMember && member - walk.firstMember < walk.meters.length,
                MisplacedLine(member)
            );
            walk.nextMember = member + 1;
            return walk.meters[member - walk.firstMember];
        }
    }

    /// @dev Steps past the posted line that a new one replaces, if there is one.
    function _findReplaced(
        Walk memory walk,
        Change memory change,
        bytes calldata posted
    ) private pure {
        if (walk.postedOffset < posted.length) {
            (change.old, change.oldCommitment) = Lines.lineAt(posted, walk.postedOffset);
            if (change.old.member() == change.line.member()) {
                change.isFirst = false;
                walk.postedOffset += Lines.SIZE;
                return;
            }
        }
        (change.isFirst, change.old, change.oldCommitment) = (true, Totals.wrap(0), 0);
    }
}
