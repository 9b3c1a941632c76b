// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Members} from "../../contracts/Members.sol";
import {OrderBook} from "../../contracts/OrderBook.sol";
import {Gate, Mandate, Trading} from "../../contracts/Types.sol";
import {Leg, Ordering} from "./support/Ordering.sol";
import {SmartWallet} from "./support/Outsiders.sol";
import {between, vm} from "./support/Vm.sol";

contract OrdersTest is Ordering {
    function setUp() public {
        found();
        publish(tariffOf(DAY, Trading.Open));
        publish(tariffOf(DAY + 1, Trading.Open));
        deposit(1, 100e6);
    }

    function test_locksTheWorstCaseOfEachLegRoundedUp() public {
        // 0.3003 for the bid, nothing for the sale, 0.1 for the sale below zero, nothing for that bid.
        place(1, bytes.concat(pack(bid(0, 1001, 300_000)), pack(offer(1, 500, 100_000))));
        place(1, bytes.concat(pack(offer(GLUT, 2000, -50_000)), pack(bid(23, 500, -1))));
        vm.assertEq(lockedOf(1), 400_300);
        place(1, bid(0, 1, 1));
        vm.assertEq(lockedOf(1), 400_301);
    }

    function test_openOrdersCountAgainstFundsAndCreditToTheUnit(uint256 a, uint256 b) public {
        (int256 funds, int256 credit) = (between(a, 1, 1e9), between(b, 0, 1e9));
        deposit(2, funds);
        setStanding(2, Members.Status.Active, uint56(uint256(credit)));
        // At 0.001 per kWh, a Wh costs one micro.
        place(2, bid(0, uint32(uint256(funds + credit)), 1000));
        vm.expectPartialRevert(OrderBook.OrderNotCovered.selector);
        place(2, bid(1, 1, 1000));
        refuse(byOrchestrator(2, bid(1, 1, 1000)), OrderBook.OrderNotCovered.selector);
        place(2, offer(1, 1000, 0));
    }

    function test_theSameMoneyCannotBeBothOrderedWithAndWithdrawn() public {
        place(1, bid(0, 100_000, 300_000));
        giveNotice(1, 70e6);
        vm.expectPartialRevert(OrderBook.OrderNotCovered.selector);
        place(1, bid(1, 1, 1));
        vm.assertEq(cashOut(1), 70e6);
    }

    function test_refusesAnOrderFromTheSecondThatItsGateCloses(bool weekAhead) public {
        gate = weekAhead ? Gate.WeekAhead : Gate.DayAhead;
        uint256 closesAt = weekAhead ? WEEK_AHEAD : DAY_AHEAD;
        vm.warp(closesAt - 1);
        place(1, any());
        vm.warp(closesAt);
        vm.expectPartialRevert(OrderBook.GateClosed.selector);
        place(1, any());
        refuse(byWallet(1, 2, any()), OrderBook.GateClosed.selector);
        vm.expectPartialRevert(OrderBook.GateClosed.selector);
        cancel(1, 0);
    }

    function test_refusesAnOrderForADayWithoutAMarket() public {
        publish(tariffOf(DAY, Trading.Closed));
        refuse(byWallet(1, 1, any()), OrderBook.NoMarket.selector);
    }

    function test_refusesMalformedLegs() public {
        bytes[7] memory orders = [
            bytes(""),
            bytes.concat(pack(any()), hex"00"),
            pack(bid(uint16(SLOTS), 1, 1)),
            pack(bid(0, 0, 1)),
            pack(Leg(0, 3, 1, 1)),
            bytes.concat(pack(bid(5, 1, 1)), pack(offer(5, 1, 1))),
            bytes.concat(pack(bid(5, 1, 1)), pack(bid(4, 1, 1)))
        ];
        for (uint256 i = 0; i < orders.length; ++i) {
            vm.expectPartialRevert(OrderBook.MalformedOrder.selector);
            place(1, orders[i]);
        }
    }

    function test_refusesAReplayedOrder() public {
        relay(byWallet(1, 1, any()));
        refuse(byWallet(1, 1, any()), OrderBook.WrongNonce.selector);
        refuse(byWallet(1, 3, any()), OrderBook.WrongNonce.selector);
        cancel(1, 0);
        refuse(byWallet(1, 1, any()), OrderBook.WrongNonce.selector);
        relay(byWallet(1, 2, any()));
    }

    function test_anOrderPlacedByHandVoidsOneNotYetRelayed() public {
        place(1, any());
        refuse(byWallet(1, 1, any()), OrderBook.WrongNonce.selector);
    }

    function test_refusesAnOrderMovedToAnotherBookOrChainOrAltered() public {
        OrderBook.SignedOrder memory order = byWallet(1, 1, any());
        gate = Gate.WeekAhead;
        refuse(order, OrderBook.NotSigned.selector);
        (day, gate) = (DAY + 1, Gate.DayAhead);
        refuse(order, OrderBook.NotSigned.selector);

        order = byWallet(1, 1, any());
        order.legs[10] ^= 0x01;
        refuse(order, OrderBook.NotSigned.selector);
        order = byWallet(1, 1, any());
        vm.chainId(block.chainid + 1);
        refuse(order, OrderBook.NotSigned.selector);
    }

    function test_anOrchestratorCannotPoseAsTheWalletOrAsAnothersOrchestrator() public {
        refuse(signed(1, 1, any(), orchestratorKey(1)), OrderBook.NotSigned.selector);
        refuse(signed(1, 0, any(), orchestratorKey(2)), OrderBook.NotSigned.selector);
    }

    function test_anOrchestratorsOrderCannotShowAWalletsNonce() public {
        place(1, any());
        refuse(signed(1, 1, any(), orchestratorKey(1)), OrderBook.WrongNonce.selector);
    }

    function test_oneKeyMayBeBothWalletAndOrchestrator() public {
        Mandate memory mandate = mandateOf(1);
        mandate.orchestrator = wallet(1);
        setMandate(1, mandate);
        refuse(byWallet(1, 0, bid(0, MAX_WH + 1, 1)), OrderBook.BeyondLimits.selector);
        relay(byWallet(1, 0, any()));
        relay(byWallet(1, 1, bid(0, MAX_WH + 1, 1)));
    }

    function test_givesATraderAsVersionOneDid() public {
        relay(byWallet(1, 1, any()));
        relay(byOrchestrator(1, any()));
        (, bytes memory answer) = address(exchange).staticcall(
            abi.encodeCall(exchange.traders, (1))
        );
        bytes memory expected = bytes.concat(
            abi.encode(uint128(uint160(wallet(1))), 400_000, 1, DAY, 0),
            abi.encode(orchestrator(1), MAX_WH, MAX_BID, MIN_OFFER)
        );
        vm.assertTrue(keccak256(answer) == keccak256(expected), "each field is in its place");
        setStanding(1, Members.Status.Suspended, 0);
        (uint128 tag, , , , , , , , ) = exchange.traders(1);
        vm.assertEq(tag, uint256(0));
    }

    function test_refusesAnOrchestratorOneUnitPastItsLimits() public {
        bytes4 beyond = OrderBook.BeyondLimits.selector;
        refuse(byOrchestrator(1, bid(0, MAX_WH + 1, MAX_BID)), beyond);
        refuse(byOrchestrator(1, bid(0, MAX_WH, MAX_BID + 1)), beyond);
        refuse(byOrchestrator(1, offer(0, MAX_WH + 1, MIN_OFFER)), beyond);
        refuse(byOrchestrator(1, offer(0, MAX_WH, MIN_OFFER - 1)), beyond);
        refuse(byOrchestrator(1, Leg(0, 2, MAX_WH, MIN_OFFER - 1)), beyond);
        relay(byOrchestrator(1, bid(0, MAX_WH, MAX_BID)));
        day = DAY + 1;
        relay(byOrchestrator(1, offer(0, MAX_WH, MIN_OFFER)));
    }

    function test_theLimitsDoNotBindTheWallet() public {
        relay(byWallet(1, 1, bid(0, 2 * MAX_WH, 2 * MAX_BID)));
        vm.assertEq(lockedOf(1), 16e6);
    }

    function test_anOrchestratorOrdersOncePerDayAndGate() public {
        for (uint8 each = 0; each < 2; ++each) {
            gate = Gate(each);
            relay(byOrchestrator(1, any()));
            refuse(byOrchestrator(1, bid(7, 1, 1)), OrderBook.AlreadyOrdered.selector);
            cancel(1, 0);
            refuse(byOrchestrator(1, any()), OrderBook.AlreadyOrdered.selector);
        }
    }

    function test_aReplacedOrRevokedOrchestratorCannotOrder() public {
        setMandate(1, mandateOf(9));
        OrderBook.SignedOrder memory order = byOrchestrator(1, any());
        refuse(order, OrderBook.NotSigned.selector);
        relay(signed(1, 0, any(), orchestratorKey(9)));

        Mandate memory revoked = mandateOf(1);
        revoked.orchestrator = address(0);
        setMandate(1, revoked);
        (day, order.signature) = (DAY + 1, "");
        refuse(order, OrderBook.NotSigned.selector);
    }

    function test_aSuspendedMemberCancelsButDoesNotOrder() public {
        place(1, any());
        setStanding(1, Members.Status.Suspended, 0);
        vm.expectPartialRevert(OrderBook.MemberNotActive.selector);
        place(1, any());
        refuse(byOrchestrator(1, any()), OrderBook.MemberNotActive.selector);
        vm.expectPartialRevert(OrderBook.NotSigned.selector);
        exchange.relayCancellation(1, day, gate, 0, "");
        exchange.relayCancellation(1, day, gate, 0, cancellation(0, walletKey(1)));
        vm.assertEq(lockedOf(1), 0);
    }

    function test_onlyItsMemberCancelsAnOrderAndOnlyOnce() public {
        place(1, any());
        vm.expectPartialRevert(OrderBook.NotYourOrder.selector);
        cancel(2, 0);
        vm.expectPartialRevert(OrderBook.NotYourOrder.selector);
        cancel(1, 1);
        vm.expectPartialRevert(OrderBook.NotSigned.selector);
        exchange.relayCancellation(1, day, gate, 0, cancellation(0, orchestratorKey(1)));
        exchange.relayCancellation(1, day, gate, 0, cancellation(0, walletKey(1)));
        vm.expectPartialRevert(OrderBook.NotYourOrder.selector);
        cancel(1, 0);
    }

    function test_aContractWalletJoinsOrdersCancelsAndWithdraws() public {
        SmartWallet smart = new SmartWallet(wallet(7));
        admit(application(address(smart), walletKey(7), mandateOf(7)));
        deposit(7, 1e6);
        relay(byWallet(7, 1, any()));
        vm.assertEq(lockedOf(7), 200_000);

        smart.setOwner(wallet(8));
        refuse(byWallet(7, 2, any()), OrderBook.NotSigned.selector);
        exchange.relayCancellation(7, day, gate, 0, cancellation(0, walletKey(8)));
        vm.prank(address(smart));
        ledger.requestWithdrawal(1e6);
        vm.warp(block.timestamp + NOTICE);
        vm.prank(address(smart));
        ledger.withdraw(address(smart));
        vm.assertEq(microsAt(address(smart)), 1e6);
    }

    function refuse(OrderBook.SignedOrder memory order, bytes4 reason) private {
        vm.expectPartialRevert(reason);
        exchange.relayOrders(day, gate, alone(order));
    }

    function any() private pure returns (Leg memory) {
        return bid(12, 1000, 200_000);
    }
}
