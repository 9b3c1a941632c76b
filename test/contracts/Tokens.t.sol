// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {TestToken} from "../../contracts/local/TestToken.sol";
import {Trading} from "../../contracts/Types.sol";
import {Billing, Bills} from "./support/Billing.sol";
import {BlockingToken, ChargingToken, ReenteringToken} from "./support/Outsiders.sol";
import {vm} from "./support/Vm.sol";

contract TokensTest is Billing {
    function test_settlesInSixDecimals() public {
        liveADay(new TestToken("EUR", 6));
        vm.assertEq(token.balanceOf(wallet(2)), 1.5e6);
        vm.assertEq(token.balanceOf(OPERATOR), 0.5e6);
    }

    function test_settlesInEighteenDecimals() public {
        liveADay(new TestToken("EUR", 18));
        vm.assertEq(token.balanceOf(wallet(2)), 1.5e18);
        vm.assertEq(token.balanceOf(OPERATOR), 0.5e18);
    }

    function test_creditsOnlyWhatArrivesOfATokenThatCharges() public {
        open(new ChargingToken());
        deposit(1, 1000);
        deposit(2, 150);
        fundReserve(200);
        vm.assertEq(balanceOf(1), 990);
        // 148.5 arrived, and the half is nobody's.
        vm.assertEq(balanceOf(2), 148);
        assertSolvent();
        cashOut(1);
        collect(198);
        cashOut(2);
        vm.assertEq(token.balanceOf(address(ledger)), 0.5e12);
    }

    function test_aBlockedAddressHoldsUpNobody() public {
        BlockingToken money = new BlockingToken();
        open(money);
        deposit(1, 100);
        deposit(2, 100);
        money.setBlocked(wallet(1));
        giveNotice(1, 100);
        settle(DAY, 1, lines(bill(1, 30), bill(2, -20)));
        vm.assertEq(cashOut(2), 120);
        collect(10);

        vm.expectPartialRevert(BlockingToken.Blocked.selector);
        withdraw(1);
        assertSolvent();
        vm.prank(wallet(1));
        ledger.withdraw(STRANGER);
        vm.assertEq(microsAt(STRANGER), 70);
    }

    function test_aTokenCannotReenterAnythingThatMovesTokens() public {
        ReenteringToken money = new ReenteringToken();
        open(money);
        bytes[4] memory calls = [
            abi.encodeCall(ledger.deposit, (2, 0)),
            abi.encodeCall(ledger.fundReserve, (0)),
            abi.encodeCall(ledger.withdraw, (STRANGER)),
            abi.encodeCall(ledger.collect, (STRANGER, 0))
        ];
        for (uint256 i = 0; i < 16; ++i) {
            money.arm(address(ledger), calls[i / 4]);
            if (i % 4 == 0) deposit(1, 100);
            else if (i % 4 == 1) fundReserve(100);
            else if (i % 4 == 2) cashOut(1);
            else collect(100);
            vm.assertTrue(
                bytes4(money.answer()) ==
                    ReentrancyGuardTransient.ReentrancyGuardReentrantCall.selector,
                "the guard refuses the call"
            );
            assertSolvent();
        }
    }

    function test_aDaySettledInTheMiddleOfATransferIsNotLost(bool depositing) public {
        ReenteringToken money = new ReenteringToken();
        open(money);
        deposit(1, 100);
        Bills memory bills = draft(DAY, 1, lines(bill(1, 30), bill(2, -20)));
        money.arm(
            address(ledger),
            abi.encodeCall(ledger.settle, (bills.header, bills.endorsements, bills.pages[0]))
        );
        if (depositing) deposit(1, 50);
        else cashOut(1);
        vm.assertEq(balanceOf(1), depositing ? int256(120) : -30);
        vm.assertEq(reserve(), 10);
        assertSolvent();
    }

    function open(TestToken money) private {
        found(money);
        publish(tariffOf(DAY, Trading.Closed));
        vm.warp(END);
    }

    function liveADay(TestToken money) private {
        open(money);
        deposit(1, 5e6);
        settle(DAY, 1, lines(bill(1, 2e6), bill(2, -1.5e6)));
        cashOut(1);
        cashOut(2);
        collect(0.5e6);
        vm.assertEq(token.balanceOf(address(ledger)), 0);
    }
}
