// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ledger} from "../../../contracts/Ledger.sol";
import {Endorsement} from "../../../contracts/Types.sol";
import {Community} from "./Community.sol";
import {typedDigest, vm} from "./Vm.sol";

struct Line {
    uint24 member;
    int256 ceiling;
    int256 bill;
}

/// @dev What a line says was metered.
struct Readings {
    uint40 importWh;
    uint40 exportWh;
    uint16 missingSlots;
    bytes32 commitment;
}

/// @dev A settlement ready to send. A test spoils the part that it is about.
struct Bills {
    Ledger.Settlement header;
    uint32 replaces;
    Endorsement[] endorsements;
    Ledger.Page[] pages;
}

/// @dev Drafts, signs and posts settlements.
abstract contract Billing is Community {
    mapping(uint24 day => mapping(uint256 page => bytes)) internal postedLines;
    /// @dev What a test has made a member's lines say, in place of the usual readings.
    mapping(uint24 member => bytes) private _readings;

    function setReadings(uint24 member, Readings memory readings) internal {
        _readings[member] = abi.encode(readings);
    }

    /// @dev From now on, the member's lines claim no reading, and carry no signature.
    function silence(uint24 member) internal {
        setReadings(member, Readings(0, 0, uint16(SLOTS), 0));
    }

    function resetReadings(uint24 member) internal {
        delete _readings[member];
    }

    function refuse(Bills memory bills, bytes4 reason) internal {
        vm.expectPartialRevert(reason);
        send(bills, 0);
    }

    /// @dev Settles on everyone's behalf, and gives what was sent.
    function settle(
        uint24 day,
        uint32 revision,
        Line[] memory all
    ) internal returns (Bills memory bills) {
        bills = draft(day, revision, all);
        for (uint256 page = 0; page < bills.pages.length; ++page) post(bills, page);
    }

    function post(Bills memory bills, uint256 page) internal {
        send(bills, page);
        postedLines[bills.header.day][page] = bills.pages[page].lines;
    }

    /// @dev As `post`, for a call that is expected to revert.
    function send(Bills memory bills, uint256 page) internal {
        ledger.settle(bills.header, bills.endorsements, bills.pages[page]);
    }

    /// @dev Has as many pages as the last line needs.
    function draft(
        uint24 day,
        uint32 revision,
        Line[] memory all
    ) internal view returns (Bills memory bills) {
        uint256 pages = all[all.length - 1].member / PAGE_SIZE + 1;
        (bills.header.day, bills.header.revision) = (day, revision);
        (uint32 standing, , , ) = ledger.progressOf(day);
        bills.replaces = standing;
        bills.header.pageTotalsMicros = new int128[](pages);
        bills.pages = new Ledger.Page[](pages);
        for (uint256 page = 0; page < pages; ++page) {
            bills.pages[page].postedLines = postedLines[day][page];
        }
        for (uint256 i = 0; i < all.length; ++i) {
            append(bills, all[i].member / PAGE_SIZE, all[i], meterKey(all[i].member));
        }
        approve(bills);
    }

    function append(
        Bills memory bills,
        uint256 index,
        Line memory line,
        uint256 key
    ) internal view {
        Ledger.Page memory page = bills.pages[index];
        page.lines = bytes.concat(page.lines, pack(line));
        page.signatures = bytes.concat(page.signatures, attest(bills, line, key));
        bills.header.pageTotalsMicros[index] += int128(line.bill);
        bills.header.supplierMicros += int128(line.bill);
    }

    /// @dev Has the quorum sign the settlement as it now stands, right or wrong.
    function approve(Bills memory bills) internal view {
        bills.header.pageHashes = new bytes32[](bills.pages.length);
        for (uint256 page = 0; page < bills.pages.length; ++page) {
            bills.header.pageHashes[page] = keccak256(bills.pages[page].lines);
        }
        bills.endorsements = endorse(digestOf(address(ledger), bills), 3);
    }

    function attest(
        Bills memory bills,
        Line memory line,
        uint256 key
    ) internal view returns (bytes memory) {
        Readings memory read = readingsOf(line.member);
        if (read.commitment == 0) return new bytes(64);
        bytes memory subject = abi.encode(
            keccak256(
                "Attestation(uint32 member,uint24 day,uint32 revision,uint32 replaces,uint40 importWh,uint40 exportWh,uint16 missingSlots,int64 ceilingMicros,bytes32 commitment)"
            ),
            line.member,
            bills.header.day,
            bills.header.revision,
            bills.replaces
        );
        bytes memory totals = abi.encode(
            read.importWh,
            read.exportWh,
            read.missingSlots,
            line.ceiling,
            read.commitment
        );
        (bytes32 r, bytes32 vs) = vm.signCompact(
            key,
            typedDigest(address(ledger), bytes.concat(subject, totals))
        );
        return abi.encodePacked(r, vs);
    }

    function digestOf(address verifier, Bills memory bills) internal view returns (bytes32) {
        Ledger.Settlement memory header = bills.header;
        bytes32 typeHash = keccak256(
            "Settlement(uint24 day,uint32 revision,uint32 replaces,int128 supplierMicros,int128 feeMicros,bytes32 evidenceHash,bytes32[] pageHashes,int128[] pageTotalsMicros)"
        );
        bytes memory subject = abi.encode(typeHash, header.day, header.revision, bills.replaces);
        bytes memory contents = abi.encode(
            header.supplierMicros,
            header.feeMicros,
            header.evidenceHash,
            keccak256(abi.encodePacked(header.pageHashes)),
            keccak256(abi.encodePacked(header.pageTotalsMicros))
        );
        return typedDigest(verifier, bytes.concat(subject, contents));
    }

    function readingsOf(uint24 member) internal view returns (Readings memory) {
        if (_readings[member].length == 0) return Readings(7000, 2000, 1, keccak256("readings"));
        return abi.decode(_readings[member], (Readings));
    }

    function pack(Line memory line) internal view returns (bytes memory) {
        Readings memory read = readingsOf(line.member);
        return
            abi.encodePacked(
                uint32(line.member),
                read.importWh,
                read.exportWh,
                read.missingSlots,
                int64(line.ceiling),
                int64(line.bill),
                read.commitment
            );
    }

    /// @dev A bill at its ceiling.
    function bill(uint24 member, int256 micros) internal pure returns (Line memory) {
        return Line(member, micros, micros);
    }

    function lines(Line memory only) internal pure returns (Line[] memory all) {
        all = new Line[](1);
        all[0] = only;
    }

    function lines(
        Line memory first,
        Line memory second
    ) internal pure returns (Line[] memory all) {
        all = new Line[](2);
        (all[0], all[1]) = (first, second);
    }
}
