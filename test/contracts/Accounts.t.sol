// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Accounts} from "../../contracts/Accounts.sol";
import {Members} from "../../contracts/Members.sol";
import {Trading} from "../../contracts/Types.sol";
import {Billing, Bills} from "./support/Billing.sol";
import {between, vm} from "./support/Vm.sol";

contract AccountsTest is Billing {
    function setUp() public {
        found();
        liftCapacities();
        for (uint24 day = DAY - 2; day <= DAY; ++day) publish(tariffOf(day, Trading.Closed));
        vm.warp(END);
    }

    function test_aMemberWithdrawsWithOperatorAndOracleGone(uint256 seed) public {
        int256 micros = between(seed, 1, type(int56).max);
        deposit(1, micros);
        setStanding(1, Members.Status.Removed, 0);
        vm.prank(OPERATOR);
        registry.renounceOwnership();
        vm.assertEq(cashOut(1), micros);
        vm.assertEq(balanceOf(1), 0);
    }

    function test_paysOnceFromTheSecondThatTheNoticeRunsOut() public {
        deposit(1, 100);
        refuseWithdrawal(1, Accounts.WithdrawalNotDue.selector);
        giveNotice(1, 40);
        vm.warp(END + NOTICE - 1);
        refuseWithdrawal(1, Accounts.WithdrawalNotDue.selector);
        vm.warp(END + NOTICE);
        withdraw(1);
        refuseWithdrawal(1, Accounts.WithdrawalNotDue.selector);
        vm.assertEq(microsAt(wallet(1)), 40);
        vm.assertEq(ledger.fundsOf(1), 60);
    }

    function test_aNewNoticeStartsTheWaitAgainAndZeroTakesItBack() public {
        deposit(1, 100);
        giveNotice(1, 1);
        vm.warp(END + NOTICE);
        giveNotice(1, 100);
        refuseWithdrawal(1, Accounts.WithdrawalNotDue.selector);
        vm.assertEq(ledger.fundsOf(1), 0);
        giveNotice(1, 0);
        vm.warp(END + 2 * NOTICE);
        refuseWithdrawal(1, Accounts.WithdrawalNotDue.selector);
        vm.assertEq(ledger.fundsOf(1), 100);
    }

    function test_refusesNoticeOfOneUnitMoreThanTheBalance(uint48 micros) public {
        deposit(1, int256(uint256(micros)));
        vm.expectPartialRevert(Accounts.InsufficientFunds.selector);
        giveNotice(1, int256(uint256(micros)) + 1);
    }

    function test_billsPostedDuringTheNoticeComeFirst() public {
        deposit(1, 100);
        deposit(2, 100);
        giveNotice(1, 100);
        giveNotice(2, 100);
        settle(DAY, 1, lines(bill(1, 30), bill(2, 130)));
        vm.warp(END + NOTICE);
        withdraw(1);
        vm.assertEq(microsAt(wallet(1)), 70);
        refuseWithdrawal(2, Accounts.InsufficientFunds.selector);
    }

    function test_refusesADepositForNobodyOrBeyondWhatAnAccountHolds() public {
        token.mint(address(this), 2 ** 55);
        vm.expectPartialRevert(Accounts.UnknownMember.selector);
        ledger.deposit(MEMBERS + 1, 1);
        vm.expectPartialRevert(Accounts.BalanceOutOfRange.selector);
        ledger.deposit(1, 2 ** 55);
    }

    function test_givesAnAccountAndItsRequestAsVersionOneDid() public {
        deposit(1, 100);
        settle(DAY, 1, lines(bill(1, -5)));
        giveNotice(1, 40);
        (uint128 tag, int64 balance, int56 secured, bool withdrawing) = ledger.accounts(1);
        vm.assertEq(tag, uint256(uint128(uint160(vm.addr(meterKey(1))))));
        vm.assertEq(balance, int256(105));
        vm.assertEq(secured, int256(100));
        vm.assertTrue(withdrawing, "the request is live");
        (int64 micros, uint40 dueAt) = ledger.withdrawals(1);
        vm.assertEq(micros, int256(40));
        vm.assertEq(dueAt, END + NOTICE);
    }

    function test_aFullAccountDoesNotHoldUpTheDay() public {
        deposit(1, type(int56).max);
        fundReserve(20);
        settle(DAY - 1, 1, lines(bill(1, -10)));
        settle(DAY, 1, lines(bill(1, -10)));
        vm.assertEq(cashOut(1), int256(type(int56).max) + 20);
    }

    function test_theOperatorCollectsTheSuppliersShareAndNotOneUnitMore(
        uint256 a,
        uint256 b
    ) public {
        int256 paid = between(a, 0, 1e9);
        int256 earned = between(b, 0, paid);
        deposit(1, 1e9);
        settle(DAY, 1, lines(bill(1, paid), bill(2, -earned)));
        wait(WINDOW);
        vm.expectPartialRevert(Accounts.InsufficientFunds.selector);
        collect(paid - earned + 1);
        collect(paid - earned);
        vm.assertEq(microsAt(OPERATOR), paid - earned);
        vm.assertEq(ledger.withdrawableOf(1), 1e9 - paid);
        vm.assertEq(ledger.withdrawableOf(2), earned);
    }

    function test_theOperatorHasNoOtherWayToAMembersMoney() public {
        deposit(1, 100);
        giveNotice(1, 100);
        vm.warp(END + NOTICE);
        vm.expectPartialRevert(Members.NotAMember.selector);
        vm.prank(OPERATOR);
        ledger.withdraw(OPERATOR);
        vm.expectPartialRevert(Accounts.Unauthorized.selector);
        vm.prank(OPERATOR);
        ledger.postTrades(new uint24[](0), new int256[](0));
        vm.expectPartialRevert(Accounts.WrongMoney.selector);
        vm.prank(OPERATOR);
        ledger.book(new Accounts.Booking[](0));
    }

    function test_anOrchestratorCannotWithdraw() public {
        deposit(1, 100);
        vm.expectPartialRevert(Members.NotAMember.selector);
        vm.prank(orchestrator(1));
        ledger.requestWithdrawal(100);
    }

    function test_onlyTheOperatorCollects() public {
        fundReserve(100);
        vm.expectPartialRevert(Accounts.Unauthorized.selector);
        ledger.collect(STRANGER, 1);
    }

    function test_nothingIsCollectedBetweenThePagesOfADay() public {
        deposit(1, 100);
        Bills memory bills = draft(DAY, 1, lines(bill(1, 100), bill(4, -60)));
        post(bills, 0);
        wait(WINDOW);
        vm.expectPartialRevert(Accounts.InsufficientFunds.selector);
        collect(1);
        post(bills, 1);
        vm.assertEq(ledger.collectable(), 40);
    }

    function test_anEmptyAccountBecomesADebtThatTheReserveCarries() public {
        fundReserve(100);
        settle(DAY, 1, lines(bill(1, 80), bill(2, -60)));
        wait(WINDOW);
        vm.assertEq(balanceOf(1), -80);
        vm.assertEq(ledger.collectable(), 40);
        vm.assertEq(cashOut(2), 60);
        deposit(1, 90);
        vm.assertEq(ledger.withdrawableOf(1), 10);
        vm.assertEq(ledger.collectable(), 120);
    }

    function test_aShortfallFallsOnNewEarningsProRataUntilItIsMadeGood() public {
        deposit(1, 500);
        fundReserve(50);
        settle(DAY, 1, lines(bill(1, -40), bill(2, -60)));
        vm.assertEq(ledger.withdrawableOf(2), 30);
        vm.assertEq(cashOut(1), 520);
        vm.assertEq(balanceOf(1), 20);
        assertSolvent();
        fundReserve(50);
        vm.assertEq(cashOut(1), 20);
        vm.assertEq(cashOut(2), 60);
    }

    function test_aDishonestQuorumCannotReachDepositsOrEarningsThatWereCovered(
        uint256 seed
    ) public {
        deposit(1, 1000);
        settle(DAY - 2, 1, lines(bill(1, 300), bill(2, -300)));
        settle(DAY - 1, 1, lines(bill(1, 0), bill(2, 0)));
        settle(DAY, 1, lines(bill(3, -between(seed, 1, 2 ** 54))));
        vm.assertEq(ledger.withdrawableOf(3), 0);
        vm.assertEq(cashOut(2), 300);
        vm.assertEq(cashOut(1), 700);
    }

    function test_securesEarningsOnlyAsFarAsTokensCoverThem() public {
        fundReserve(50);
        settle(DAY - 2, 1, lines(bill(1, -40), bill(2, -60)));
        settle(DAY - 1, 1, lines(bill(1, 0), bill(2, 0)));
        settle(DAY, 1, lines(bill(3, -1e12)));
        vm.assertEq(cashOut(1), 20);
        vm.assertEq(cashOut(2), 30);
    }

    function refuseWithdrawal(uint24 member, bytes4 reason) private {
        vm.expectPartialRevert(reason);
        withdraw(member);
    }
}
