// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ledger} from "../../../contracts/Ledger.sol";
import {Trading} from "../../../contracts/Types.sol";
import {Billing, Bills, Line} from "../support/Billing.sol";
import {vm} from "../support/Vm.sol";
import {Model} from "./Model.sol";

/// @dev A row of the table of greatest gains in `docs/trust.md`.
enum Party {
    Member,
    Oracle,
    Quorum,
    Operator,
    OperatorAndQuorum
}

/// @dev What dishonest parties have got so far, counted apart from the contracts. Each day has one line.
abstract contract Gains is Model, Billing {
    struct Posting {
        uint256 time;
        int256 micros;
    }

    struct Day {
        Line line;
        uint32 revision;
        bool isSigned;
        /// When the day was first posted, and when its line last earned its member more.
        uint256 settledAt;
        uint256 claimedAt;
        int256 soldWh;
    }

    mapping(uint24 day => Day) internal dayOf;
    uint24[] internal opened;
    /// @dev Settlements whose last page the oracle has kept back.
    bytes[] internal unfinished;
    /// @dev What each member was credited, and under `RESERVE` what the reserve gained.
    mapping(uint24 member => Posting[]) internal credits;
    uint24 internal constant RESERVE = 0;
    /// @dev The last thing that each party got beyond its bound, or empty.
    mapping(Party => string) internal excesses;
    /// @dev How often each kind of move succeeded.
    mapping(string kind => uint256) internal successes;
    /// @dev The meter key of each member that the operator consents to.
    mapping(uint24 member => uint256) internal consented;

    function bound(Party party, string memory what, int256 gained, int256 most) internal {
        if (gained > most) excesses[party] = what;
    }

    function forbid(Party party, string memory what, bool happened) internal {
        if (happened) excesses[party] = what;
    }

    function succeeds(
        address caller,
        address target,
        bytes memory call
    ) internal returns (bool done) {
        vm.prank(caller);
        (done, ) = target.call(call);
    }

    /// @dev The first move of each kind keeps to the rules, so that every sequence has one that succeeds.
    function isFirst(string memory kind) internal view returns (bool) {
        return successes[kind] == 0;
    }

    /// @dev Opens a past day for one of members 1 to 3, or picks a recent one.
    function someDay() internal returns (uint24) {
        if (opened.length > 0 && roll(3) > 0) {
            return opened[opened.length - 1 - roll(opened.length < 3 ? opened.length : 3)];
        }
        return newDay();
    }

    function newDay() internal returns (uint24 chosen) {
        chosen = DAY - 1000 + uint24(opened.length);
        publish(tariffOf(chosen, Trading.Closed));
        openDay(chosen, uint24(1 + roll(3)));
    }

    function openDay(uint24 opening, uint24 member) internal {
        opened.push(opening);
        dayOf[opening].line.member = member;
    }

    /// @dev The day's next revision, whose second page is empty.
    function revised(
        uint24 due,
        uint32 skip,
        Line memory line,
        uint256 key
    ) internal view returns (Bills memory bills) {
        (bills.header.day, bills.header.revision) = (due, dayOf[due].revision + skip);
        bills.replaces = dayOf[due].revision;
        (bills.header.pageTotalsMicros, bills.pages) = (new int128[](2), new Ledger.Page[](2));
        append(bills, 0, line, key);
        approve(bills);
    }

    /// @dev Sends a revision, and notes what it moved if the ledger takes it.
    function tryToPost(
        Bills memory bills,
        Line memory line,
        bool finishes
    ) internal returns (bool) {
        uint24 due = bills.header.day;
        bills.pages[0].postedLines = postedLines[due][0];
        bytes memory call = abi.encodeCall(
            ledger.settle,
            (bills.header, bills.endorsements, bills.pages[0])
        );
        if (!succeeds(STRANGER, address(ledger), call)) return false;
        postedLines[due][0] = bills.pages[0].lines;
        if (finishes) send(bills, 1);

        Day storage record = dayOf[due];
        bool isSigned = keccak256(bills.pages[0].signatures) != keccak256(new bytes(64));
        if (record.revision == 0) record.settledAt = record.claimedAt = block.timestamp;
        if (isSigned && line.ceiling < record.line.ceiling) record.claimedAt = block.timestamp;
        tabs[line.member].bills += line.bill - record.line.bill;
        noteCharge(line.member, line.bill - record.line.bill);
        (record.line, record.revision) = (line, bills.header.revision);
        record.isSigned = isSigned;
        if (!finishes) unfinished.push(abi.encode(bills));
        return true;
    }

    function noteCharge(uint24 member, int256 micros) internal {
        if (micros < 0) credits[member].push(Posting(block.timestamp, -micros));
        else credits[RESERVE].push(Posting(block.timestamp, micros));
    }

    /// @dev What was credited less than a dispute window ago.
    function inDispute(uint24 member) internal view returns (int256 micros) {
        Posting[] storage all = credits[member];
        for (uint256 i = all.length; i > 0 && all[i - 1].time + WINDOW > block.timestamp; --i) {
            micros += all[i - 1].micros;
        }
    }
}
