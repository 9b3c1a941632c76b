// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Trading} from "../../../contracts/Types.sol";
import {Billing, Bills, Line} from "../support/Billing.sol";
import {Model, Promise} from "./Model.sol";

/// @dev An oracle and a quorum who try wrong settlements before a lawful one, which need not be fair.
abstract contract Billers is Model, Billing {
    uint24 private constant FIRST_DAY = DAY - 1000;

    uint24 private _days;
    uint24[] private _unfinished;
    mapping(uint24 day => uint32) private _revisions;
    mapping(uint24 day => mapping(uint24 member => Line)) private _standing;

    function settleDay(uint256 entropy) external rolling(entropy) {
        uint24 day = FIRST_DAY + _days++;
        publish(tariffOf(day, Trading.Closed));
        if (revise(day)) ++reach.settlements;
    }

    function correctDay(uint256 entropy) external rolling(entropy) {
        if (_days == 0) return;
        uint24 day = FIRST_DAY + uint24(roll(_days));
        // Earnings cannot be withdrawn while a day is unfinished, so that must not last all sequence.
        if (_unfinished.length > 0) {
            day = _unfinished[_unfinished.length - 1];
            _unfinished.pop();
        }
        if (revise(day)) ++reach.corrections;
    }

    function revise(uint24 day) private returns (bool finished) {
        uint32 revision = _revisions[day] + 1 + uint32(roll(3));
        Line[] memory all = someLines(day);
        Bills memory bills = draft(day, revision, all);
        // The cheats spoil copies, and each fails on the first page.
        uint256 kind = roll(3);
        if (kind == 0) forgeQuorum(copy(bills));
        else if (kind == 1) breakCeiling(day, revision, all[0]);
        else miscount(copy(bills));

        uint256 pages = roll(6) == 0 ? 1 : 2;
        for (uint256 page = 0; page < pages; ++page) {
            if (!insist("a lawful settlement", address(ledger), settling(bills, page)))
                return false;
            postedLines[day][page] = bills.pages[page].lines;
        }
        _revisions[day] = revision;
        for (uint256 i = 0; i < all.length; ++i) {
            if (all[i].member / PAGE_SIZE < pages) note(day, all[i]);
        }
        repeat(bills);
        if (pages == 1) _unfinished.push(day);
        return pages == 2;
    }

    /// @dev Everyone who was billed, the first and the last member, and some of the rest.
    function someLines(uint24 day) private returns (Line[] memory all) {
        Line[MEMBERS] memory chosen;
        uint256 count = 0;
        for (uint24 member = 1; member <= MEMBERS; ++member) {
            Line memory old = _standing[day][member];
            if (old.member == 0 && member % (MEMBERS - 1) != 1 && roll(2) == 0) continue;
            int256 ceiling = old.member != 0 && roll(2) == 0 ? old.ceiling : roll(-1e6, 1.5e6);
            chosen[count++] = Line(member, ceiling, ceiling - roll(0, 1) * roll(0, 5e5));
        }
        all = new Line[](count);
        for (uint256 i = 0; i < count; ++i) all[i] = chosen[i];
    }

    function note(uint24 day, Line memory line) private {
        Line storage old = _standing[day][line.member];
        tabs[line.member].bills += line.bill - old.bill;
        tabs[line.member].ceilings += line.ceiling - old.ceiling;
        _standing[day][line.member] = line;
        trim(line.member);
    }

    function forgeQuorum(Bills memory bills) private {
        bytes32 digest = digestOf(address(ledger), bills);
        uint256 kind = roll(4);
        if (kind == 0) bills.endorsements = endorse(digest, 2);
        else if (kind == 1) bills.endorsements[2] = bills.endorsements[1];
        else if (kind == 2)
            bills.endorsements[roll(3)] = endorsement(digest, 4, FOREIGN_KEY + roll(9));
        else bills.endorsements = endorse(digestOf(STRANGER, bills), 3);
        cheat(
            Promise.NoUnsignedResult,
            "a settlement without its quorum",
            address(ledger),
            settling(bills, 0)
        );
    }

    /// @dev Charges member 1 a unit too much, or has the quorum sign a higher ceiling in their place.
    function breakCeiling(uint24 day, uint32 revision, Line memory first) private {
        Bills memory bills = draft(day, revision, lines(bill(MEMBERS, 0)));
        if (roll(2) == 0) append(bills, 0, Line(1, first.ceiling, first.ceiling + 1), meterKey(1));
        else append(bills, 0, bill(1, 1e9), orchestratorKey(1));
        for (uint24 member = 2; member < PAGE_SIZE; ++member) {
            append(bills, 0, bill(member, 0), meterKey(member));
        }
        approve(bills);
        cheat(
            Promise.NoBillAboveTheCeiling,
            "a bill above what was signed",
            address(ledger),
            settling(bills, 0)
        );
    }

    function miscount(Bills memory bills) private {
        ++bills.header.supplierMicros;
        if (roll(2) == 0) ++bills.header.pageTotalsMicros[0];
        approve(bills);
        cheat(Promise.Solvency, "bills that do not add up", address(ledger), settling(bills, 0));
    }

    /// @dev Sends a first page again: as it was, under an older revision, or as if nothing stood.
    function repeat(Bills memory bills) private {
        uint256 kind = roll(3);
        if (kind > 0) {
            bills.replaces = bills.header.revision;
            bills.header.revision =
                kind == 1 ? bills.header.revision - 1 : bills.header.revision + 1;
            bills.pages[0].postedLines = kind == 1 ? bills.pages[0].lines : bytes("");
            if (kind == 2) resign(bills);
            approve(bills);
        }
        cheat(Promise.Once, "a day settled twice", address(ledger), settling(bills, 0));
    }

    function resign(Bills memory bills) private view {
        bills.pages[0].signatures = "";
        for (uint24 member = 1; member < PAGE_SIZE; ++member) {
            Line memory line = _standing[bills.header.day][member];
            if (line.member == 0) continue;
            bills.pages[0].signatures = bytes.concat(
                bills.pages[0].signatures,
                attest(bills, line, meterKey(member))
            );
        }
    }

    function settling(Bills memory bills, uint256 page) private view returns (bytes memory) {
        return abi.encodeCall(ledger.settle, (bills.header, bills.endorsements, bills.pages[page]));
    }

    function copy(Bills memory bills) private pure returns (Bills memory) {
        return abi.decode(abi.encode(bills), (Bills));
    }
}
