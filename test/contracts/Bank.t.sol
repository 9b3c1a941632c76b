// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Accounts} from "../../contracts/Accounts.sol";
import {TestToken} from "../../contracts/local/TestToken.sol";
import {Members} from "../../contracts/Members.sol";
import {Money, Safeguards, Trading} from "../../contracts/Types.sol";
import {Billing} from "./support/Billing.sol";
import {Matching, Trade} from "./support/Matching.sol";
import {vm} from "./support/Vm.sol";

contract BankTest is Matching, Billing {
    Accounts.BookingKind private constant PAYMENT = Accounts.BookingKind.Payment;
    Accounts.BookingKind private constant CHARGE = Accounts.BookingKind.Charge;

    function setUp() public {
        Safeguards memory bounds = safeguards();
        bounds.money = Money.Bank;
        found(TestToken(address(0)), bounds);
        publish(tariffOf(DAY, Trading.Open));
        publish(tariffOf(DAY - 1, Trading.Closed));
    }

    function test_aMonthThatIsInvoicedAndPaidEndsAtZero() public {
        vm.warp(END);
        settle(DAY, 1, lines(bill(1, 100), bill(2, -60)));
        setStanding(2, Members.Status.Removed, 0);
        book("transfer", 2, PAYMENT, -60);
        assertSums(40, -60);
        book("VAT", 1, CHARGE, -20);
        book("debit", 1, PAYMENT, 120);
        vm.assertEq(balanceOf(1), 0);
        vm.assertEq(balanceOf(2), 0);
        assertSums(60, 60);
        book("returned debit", 1, PAYMENT, -120);
        vm.assertEq(balanceOf(1), -120);
        assertSums(60, -60);
    }

    function test_booksEachIdOnceAndOnlyForAMember() public {
        book("debit", 1, PAYMENT, 120);
        vm.assertTrue(ledger.isBooked("debit"), "the id is on record");
        vm.expectPartialRevert(Accounts.AlreadyBooked.selector);
        book("debit", 2, CHARGE, 1);
        vm.expectPartialRevert(Accounts.UnknownMember.selector);
        book("other", MEMBERS + 1, PAYMENT, 1);
    }

    function test_onlyTheOperatorBooks() public {
        vm.expectPartialRevert(Accounts.Unauthorized.selector);
        vm.prank(wallet(1));
        ledger.book(new Accounts.Booking[](0));
    }

    function test_nothingIsSecuredAndNoTokenMoves() public {
        book("advance", 1, PAYMENT, 500);
        book("debit", 2, PAYMENT, 100);
        vm.warp(END);
        settle(DAY, 1, lines(bill(1, 0), bill(2, 100)));
        wait(WINDOW);
        (int128 secured, , , ) = ledger.sums();
        vm.assertEq(secured, int256(0));
        vm.assertEq(ledger.withdrawableOf(1), 0);
        vm.assertEq(ledger.collectable(), 0);

        bytes4 wrong = Accounts.WrongMoney.selector;
        vm.expectPartialRevert(wrong);
        ledger.deposit(1, 0);
        vm.expectPartialRevert(wrong);
        ledger.fundReserve(0);
        vm.expectPartialRevert(wrong);
        giveNotice(1, 1);
        vm.expectPartialRevert(wrong);
        withdraw(1);
        vm.expectPartialRevert(wrong);
        collect(0);
    }

    function test_membersTradeOnTheirCredit() public {
        setStanding(2, Members.Status.Active, 300_000);
        place(1, offer(3, 1000, 100_000));
        place(2, bid(3, 1000, 300_000));
        seal();
        clear(draft(Trade(3, 0, 1, 1000, 200_000)));
        deliver();
        vm.assertEq(balanceOf(1), 200_000);
        vm.assertEq(balanceOf(2), -210_000);
    }

    function book(bytes32 id, uint24 member, Accounts.BookingKind kind, int64 micros) private {
        Accounts.Booking[] memory bookings = new Accounts.Booking[](1);
        bookings[0] = Accounts.Booking(id, member, kind, micros);
        vm.prank(OPERATOR);
        ledger.book(bookings);
    }

    function assertSums(int256 expectedReserve, int256 expectedHeld) private view {
        (, , int256 reserved, int256 held) = ledger.sums();
        vm.assertEq(reserved, expectedReserve);
        vm.assertEq(held, expectedHeld);
    }
}
