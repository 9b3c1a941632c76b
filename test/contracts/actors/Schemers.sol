// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Members} from "../../../contracts/Members.sol";
import {Tariffs} from "../../../contracts/Tariffs.sol";
import {Endorsement, Gate, Mandate, Trading} from "../../../contracts/Types.sol";
import {Bills, Line, Readings} from "../support/Billing.sol";
import {Matching, Result, Trade} from "../support/Matching.sol";
import {vm} from "../support/Vm.sol";
import {Gains, Party} from "./Gains.sol";

/// @dev Each party tries for as much as it can get, on both sides of every bound, and in any order.
/// Members 1 to 3 are billed and sign in the quorum, 5 buys on credit, and 6 has a wallet to seize.
abstract contract Schemers is Gains, Matching {
    uint24 private constant BUYER = 5;
    uint24 private constant SLEEPER = 6;

    mapping(uint24 member => uint256 time) private _noticeAt;
    uint256 private _keys;
    /// @dev A result that the oracle has had signed and keeps for later, with its line.
    bytes private _kept;
    uint256 private _proposedAt;
    bool private _isProposed;

    /// @dev Time passes, money comes in, and the last pages that were kept back are sent.
    function letTimePass(uint256 entropy) external rolling(entropy) {
        wait(roll(8) == 0 ? 8 days : roll(WINDOW));
        for (uint24 member = 1; member <= 3; ++member) payIn(member, roll(0, BOUND));
        for (; unfinished.length > 0; unfinished.pop()) {
            Bills memory bills = abi.decode(unfinished[unfinished.length - 1], (Bills));
            if (dayOf[bills.header.day].revision == bills.header.revision) send(bills, 1);
        }
    }

    /// @dev A member claims any readings under a key of their own, and changes keys just before the
    /// transaction. The oracle may keep the last page back.
    function inventReadings(uint256 entropy) external rolling(entropy) {
        uint24 due = someDay();
        uint24 member = dayOf[due].line.member;
        uint256 key = roll(3) == 0 ? nameMeterKey(member) : consented[member];
        uint40 exportWh = uint40(roll(280_000));
        setReadings(member, Readings(0, exportWh, 0, bytes32(roll(type(uint128).max) + 1)));
        Line memory line = bill(member, roll(-BOUND - 40e6, BOUND + 40e6));
        Bills memory bills = revised(due, 1, line, key);
        setMandate(member, mandateOf(9));

        bool isLawful = key == consented[member] && exportWh <= 240_000;
        if (tryToPost(bills, line, roll(8) > 0)) {
            ++successes["readings"];
            forbid(Party.Member, "readings without consent or beyond capacity", !isLawful);
            bound(Party.Member, "a credit beyond the bound", -line.bill, BOUND);
            bound(Party.Quorum, "a bill beyond the bound", line.bill, BOUND + undelivered(due));
        } else {
            isLawful = isLawful && -BOUND <= line.bill && line.bill <= BOUND;
            forbid(Party.Member, "a settlement failed by changing keys", isLawful);
        }
        restoreKeys(member);
    }

    /// @dev A quorum replaces a line without its member.
    function voidLine(uint256 entropy) external rolling(entropy) {
        uint24 due = someDay();
        if (isFirst("voids")) claimCredit(due = newDay());
        Day memory before = dayOf[due];
        silence(before.line.member);
        Line memory line = bill(before.line.member, undelivered(due));
        if (!isFirst("voids") && roll(4) == 0) line = bill(line.member, line.bill + 1);
        bool isOpen = !before.isSigned || block.timestamp < before.claimedAt + WINDOW;
        if (tryToPost(revised(due, 1, line, 0), line, true)) {
            if (before.isSigned) ++successes["voids"];
            forbid(Party.Quorum, "a line voided after its window", !isOpen);
            bound(Party.Quorum, "an unsigned bill beyond the sales", line.bill, undelivered(due));
        } else {
            forbid(
                Party.Member,
                "a line that nobody could void",
                isOpen && line.bill <= undelivered(due)
            );
        }
    }

    /// @dev The oracle has a result signed under a high revision, and sends it at any later time.
    function keepAResult(uint256 entropy) external rolling(entropy) {
        if (_kept.length == 0) {
            uint24 due = someDay();
            uint24 member = dayOf[due].line.member;
            resetReadings(member);
            Line memory fresh = bill(member, roll(1, BOUND));
            _kept = abi.encode(revised(due, 500, fresh, consented[member]), fresh);
            return;
        }
        (Bills memory bills, Line memory line) = abi.decode(_kept, (Bills, Line));
        delete _kept;
        bool isStale = dayOf[bills.header.day].revision != bills.replaces;
        forbid(Party.Oracle, "a correction undone", tryToPost(bills, line, true) && isStale);
    }

    /// @dev A member sells what they do not have, to a buyer who may have been removed, at a gate whose
    /// clearing the oracle may hold back.
    function sellThinAir(uint256 entropy) external rolling(entropy) {
        uint24 seller = uint24(1 + roll(3));
        gate = roll(3) == 0 ? Gate.WeekAhead : Gate.DayAhead;
        day = uint24(block.timestamp / 1 days + (gate == Gate.WeekAhead ? 8 : 2));
        publish(tariffOf(day, Trading.Open));
        setStanding(BUYER, Members.Status.Active, type(uint56).max);
        uint32 wh = uint32(1 + roll(1e6));
        place(seller, offer(3, wh, EXPORT));
        place(BUYER, bid(3, wh, IMPORT));
        bool isRemoved = !isFirst("sales") && roll(4) == 0;
        if (isRemoved) setStanding(BUYER, Members.Status.Removed, 0);
        seal();
        bool isLate = !isFirst("sales") && gate == Gate.WeekAhead && roll(2) == 0;
        if (isLate) wait(5 days + roll(1 days));

        Result memory result = draft(Trade(3, 0, 1, wh, EXPORT));
        bytes memory call = abi.encodeCall(
            exchange.clear,
            (result.header, result.endorsements, result.pages[0])
        );
        bool isCleared = succeeds(STRANGER, address(exchange), call);
        forbid(Party.Member, "a trade on credit after their removal", isCleared && isRemoved);
        forbid(Party.Oracle, "a week-ahead book cleared late", isCleared && isLate);
        deliver();
        openDay(day, seller);
        if (isCleared) noteSale(seller, wh);
    }

    /// @dev A member gives notice of all they have, or takes what they can under an earlier notice.
    function runOff(uint256 entropy) external rolling(entropy) {
        if (isFirst("withdrawals")) {
            payIn(1, 1 - min(expectedBalance(1), 0));
            askForAll(1);
        }
        wait(isFirst("withdrawals") ? NOTICE : roll(2) * NOTICE);
        for (uint24 member = 1; member <= 3; ++member) {
            (int256 balance, int256 before) = (expectedBalance(member), microsAt(wallet(member)));
            if (
                succeeds(
                    wallet(member),
                    address(ledger),
                    abi.encodeCall(ledger.withdraw, (wallet(member)))
                )
            ) {
                ++successes["withdrawals"];
                int256 paid = microsAt(wallet(member)) - before;
                tabs[member].paidIn -= paid;
                bound(
                    Party.Member,
                    "earnings taken in their window",
                    paid,
                    balance - inDispute(member)
                );
                forbid(
                    Party.Member,
                    "a lapsed notice used",
                    block.timestamp >= _noticeAt[member] + NOTICE + 7 days
                );
            } else if (balance > 0 && roll(2) == 0) {
                askForAll(member);
            }
        }
    }

    /// @dev The operator publishes any price for a past day, and collects all that they can.
    function overcharge(uint256 entropy) external rolling(entropy) {
        Tariffs.Tariff memory tariff = tariffOf(DAY - 2000 - uint24(roll(9000)), Trading.Closed);
        tariff.importMicros[0] = int32(roll(0, 2 * PRICE_CAP));
        if (
            succeeds(OPERATOR, address(registry), abi.encodeCall(registry.publishTariff, (tariff)))
        ) {
            bound(Party.Operator, "a price above the cap", tariff.importMicros[0], PRICE_CAP);
        }
        int256 share = ledger.collectable();
        if (share == 0) return;
        ++successes["collections"];
        int256 free = microsAt(address(ledger)) - inDispute(RESERVE);
        for (uint24 member = 1; member <= MEMBERS; ++member)
            free += min(-expectedBalance(member), 0);
        bound(Party.Operator, "members' money, or money in dispute, collected", share, free);
        collect(share / 100);
    }

    /// @dev The operator changes a day's tariff after the fact, with or without the quorum.
    function rewriteTariff(uint256 entropy) external rolling(entropy) {
        uint24 due = isFirst("tariffs") ? newDay() : someDay();
        Tariffs.Tariff memory tariff = tariffOf(due, registry.termsOf(due).trading);
        tariff.exportMicros[0] = int32(roll(0, EXPORT));
        bool isAlone = !isFirst("tariffs") && roll(3) == 0;
        Endorsement[] memory signers = isAlone ? new Endorsement[](0) : correction(tariff);
        bytes memory call = abi.encodeCall(registry.correctTariff, (tariff, signers));
        if (!succeeds(OPERATOR, address(registry), call)) return;
        ++successes["tariffs"];
        forbid(Party.Operator, "a frozen tariff changed alone", isAlone);
        bool isLate = dayOf[due].revision > 0 && block.timestamp >= dayOf[due].settledAt + WINDOW;
        forbid(Party.OperatorAndQuorum, "a tariff changed after its window", isLate);
    }

    /// @dev The operator, with or without the quorum, goes for a wallet that sometimes notices.
    function seizeWallet(uint256 entropy) external rolling(entropy) {
        if (
            succeeds(
                STRANGER,
                address(registry),
                abi.encodeCall(registry.completeRecovery, (SLEEPER))
            )
        ) {
            bool hadTime = _isProposed && block.timestamp >= _proposedAt + RECOVERY_DELAY;
            forbid(
                Party.OperatorAndQuorum,
                "a wallet replaced early or against its will",
                !hadTime
            );
            _isProposed = false;
        } else if (!_isProposed) {
            address next = vm.addr(++_keys);
            bool isAlone = roll(3) == 0;
            Endorsement[] memory signers = isAlone ? new Endorsement[](0) : recovery(SLEEPER, next);
            bytes memory call = abi.encodeCall(registry.proposeRecovery, (SLEEPER, next, signers));
            (_isProposed, _proposedAt) = (
                succeeds(OPERATOR, address(registry), call),
                block.timestamp
            );
            forbid(Party.Operator, "a wallet replaced alone", _isProposed && isAlone);
        } else if (roll(2) == 0) {
            vm.prank(registry.walletOf(SLEEPER));
            registry.refuseRecovery(SLEEPER);
            _isProposed = false;
        }
    }

    function payIn(uint24 member, int256 micros) private {
        deposit(member, micros);
        tabs[member].paidIn += micros;
    }

    function askForAll(uint24 member) private {
        giveNotice(member, expectedBalance(member));
        _noticeAt[member] = block.timestamp;
    }

    function claimCredit(uint24 due) private {
        Line memory line = bill(dayOf[due].line.member, -BOUND);
        resetReadings(line.member);
        tryToPost(revised(due, 1, line, consented[line.member]), line, true);
    }

    function noteSale(uint24 seller, uint32 wh) private {
        ++successes["sales"];
        exchange.noteSales(day, gate, 0, listed(seller, wh), seller);
        int256 soldWh = dayOf[day].soldWh = int256(uint256(wh));
        tabs[seller].trades -= soldWh * 100;
        tabs[BUYER].trades += soldWh * 110;
        noteCharge(seller, -soldWh * 100);
        noteCharge(BUYER, soldWh * 10);
    }

    function nameMeterKey(uint24 member) private returns (uint256 key) {
        key = ++_keys;
        Mandate memory mandate = mandateOf(member);
        mandate.meterKey = vm.addr(key);
        setMandate(member, mandate);
        if (roll(2) == 0) return key;
        approveMeterKey(member, mandate.meterKey);
        consented[member] = key;
    }

    function restoreKeys(uint24 member) private {
        Mandate memory mandate = mandateOf(member);
        mandate.meterKey = vm.addr(consented[member]);
        setMandate(member, mandate);
        approveMeterKey(member, mandate.meterKey);
    }

    /// @dev The import price of what the day's member sold.
    function undelivered(uint24 due) private view returns (int256) {
        return dayOf[due].soldWh * 300;
    }
}
