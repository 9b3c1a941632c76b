// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ledger} from "../../contracts/Ledger.sol";
import {Members} from "../../contracts/Members.sol";
import {Mandate, Trading} from "../../contracts/Types.sol";
import {Billing, Bills, Line, Readings} from "./support/Billing.sol";
import {vm} from "./support/Vm.sol";

/// @dev What a member's capacity, keys and standing allow on their line.
contract BoundsTest is Billing {
    function setUp() public {
        found();
        for (uint24 day = DAY - 1; day <= DAY + 1; ++day) publish(tariffOf(day, Trading.Closed));
        vm.warp(END);
    }

    function test_refusesOneWhBeyondTheCapacity(bool exporting) public {
        Readings memory full = Readings(240_000, 240_000, 0, "readings");
        Readings memory over =
            exporting ? Readings(0, 240_001, 0, "readings") : Readings(240_001, 0, 0, "readings");
        setReadings(1, over);
        refuse(draft(DAY, 1, lines(bill(1, 0))), Ledger.BeyondCapacity.selector);
        setReadings(1, full);
        settle(DAY, 1, lines(bill(1, 0)));
        setCapacity(1, CAPACITY + 1);
        vm.assertEq(registry.capacityOf(1), uint256(CAPACITY + 1));
        setReadings(1, over);
        settle(DAY, 2, lines(bill(1, 0)));
    }

    function test_refusesACreditOneUnitBeyondTheBound() public {
        refuse(draft(DAY, 1, lines(bill(1, -BOUND - 1))), Ledger.CreditBeyondBound.selector);
        settle(DAY, 1, lines(Line(1, 0, -BOUND)));
        refuse(draft(DAY, 2, lines(Line(1, 0, -BOUND - 1))), Ledger.CreditBeyondBound.selector);
    }

    function test_refusesACeilingOneUnitBeyondTheBound() public {
        refuse(draft(DAY, 1, lines(Line(1, BOUND + 1, 0))), Ledger.CeilingBeyondBound.selector);
        settle(DAY, 1, lines(bill(1, BOUND)));
    }

    function test_aLoweredCapacityHoldsUpNoCorrection() public {
        settle(DAY, 1, lines(bill(1, -100), bill(2, 50)));
        setCapacity(1, 0);
        settle(DAY, 2, lines(bill(1, -100), bill(2, 40)));
        vm.assertEq(balanceOf(2), -40);
    }

    function test_refusesCapacitiesForNobodyOrThatDoNotPairUp() public {
        vm.expectPartialRevert(Members.InvalidStanding.selector);
        setCapacity(MEMBERS + 1, 1);
        vm.expectPartialRevert(Members.MalformedCapacities.selector);
        vm.prank(OPERATOR);
        registry.setCapacities(new uint24[](0), new uint40[](1));
    }

    function test_aNewMeterKeySignsOnlyWithTheOperatorsConsent() public {
        address named = vm.addr(meterKey(9));
        setMandate(1, mandateOf(9));
        Bills memory bills = signedBy(meterKey(9));
        refuse(bills, Ledger.CeilingNotSigned.selector);
        vm.expectPartialRevert(Members.NotTheNamedKey.selector);
        approveMeterKey(1, STRANGER);
        approveMeterKey(1, named);
        approveMeterKey(1, address(0));
        refuse(bills, Ledger.CeilingNotSigned.selector);
        approveMeterKey(1, named);
        (address key, bool approved) = registry.meterKeyOf(1);
        vm.assertTrue(key == named && approved, "the key has consent");
        post(bills, 0);
    }

    function test_aMeterKeyWithoutConsentGetsNoGrace() public {
        setMandate(1, mandateOf(9));
        setMandate(1, mandateOf(10));
        refuse(signedBy(meterKey(9)), Ledger.CeilingNotSigned.selector);
    }

    function test_newLimitsKeepTheConsent() public {
        Mandate memory mandate = mandateOf(1);
        ++mandate.limits.maxSlotWh;
        setMandate(1, mandate);
        wait(GRACE);
        post(signedBy(meterKey(1)), 0);
    }

    function test_aReplacedMeterKeySignsToTheEndOfItsGrace() public {
        Mandate memory mandate = mandateOf(1);
        mandate.meterKey = STRANGER;
        setMandate(1, mandate);
        wait(GRACE - 1);
        settle(DAY - 1, 1, lines(bill(1, 1)));
        wait(1);
        refuse(signedBy(meterKey(1)), Ledger.CeilingNotSigned.selector);
    }

    function test_aRemovedMemberIsBilledForTheDayOfRemovalAndNoLater() public {
        vm.warp(END - 1);
        setStanding(4, Members.Status.Removed, 0);
        vm.warp(END + 1 days);
        setStanding(4, Members.Status.Removed, 1);
        settle(DAY, 1, lines(bill(4, 10)));
        Bills memory later = draft(DAY + 1, 1, lines(bill(4, 10)));
        post(later, 0);
        vm.expectPartialRevert(Ledger.MemberRemoved.selector);
        send(later, 1);
        setStanding(4, Members.Status.Suspended, 0);
        post(later, 1);
    }

    function signedBy(uint256 key) private view returns (Bills memory bills) {
        bills = draft(DAY, 1, lines(bill(1, 100)));
        bills.pages[0].signatures = attest(bills, bill(1, 100), key);
    }
}
