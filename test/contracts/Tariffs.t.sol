// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Tariffs} from "../../contracts/Tariffs.sol";
import {Trading} from "../../contracts/Types.sol";
import {Community} from "./support/Community.sol";
import {vm} from "./support/Vm.sol";

contract TariffsTest is Community {
    function setUp() public {
        found();
    }

    function test_freezesAtTheWeekAheadGateIfPublishedBeforeIt() public {
        vm.warp(WEEK_AHEAD - 1);
        assertFreezesAt(WEEK_AHEAD);
    }

    function test_freezesAtTheDayAheadGateIfPublishedLater() public {
        vm.warp(WEEK_AHEAD);
        assertFreezesAt(DAY_AHEAD);
    }

    function test_freezesAtOnceIfPublishedAfterBothGates(uint24 delay) public {
        vm.warp(DAY_AHEAD + delay);
        publish(shaped(24, 1 hours, 0));
        refuse(shaped(24, 1 hours, 0), Tariffs.TariffFrozen.selector);
    }

    function test_capsBothFees() public {
        Tariffs.Tariff memory tariff = tariffOf(DAY, Trading.Open);
        (tariff.sharingFeeMicros, tariff.tradeFeeMicros) = (FEE_CAP + 1, FEE_CAP);
        refuse(tariff, Tariffs.FeeAboveCap.selector);
        (tariff.sharingFeeMicros, tariff.tradeFeeMicros) = (FEE_CAP, FEE_CAP + 1);
        refuse(tariff, Tariffs.FeeAboveCap.selector);
        tariff.tradeFeeMicros = FEE_CAP;
        publish(tariff);
    }

    function test_capsEveryPriceInBothDirections(
        uint8 slot,
        bool isExport,
        bool isNegative
    ) public {
        Tariffs.Tariff memory tariff = tariffOf(DAY, Trading.Open);
        int32[] memory prices = isExport ? tariff.exportMicros : tariff.importMicros;
        int32 sign = isNegative ? -1 : int32(1);
        prices[slot % SLOTS] = sign * (PRICE_CAP + 1);
        refuse(tariff, Tariffs.PriceAboveCap.selector);
        prices[slot % SLOTS] = sign * PRICE_CAP;
        publish(tariff);
    }

    function test_takesTheShortestDayInTheEarliestZone() public {
        publish(shaped(92, 15 minutes, -14 hours));
        vm.assertEq(registry.termsOf(DAY).end, START + 9 hours);
    }

    function test_takesTheLongestDayInTheLatestZone() public {
        publish(shaped(300, 5 minutes, 14 hours));
        vm.assertEq(registry.termsOf(DAY).end, START + 39 hours);
    }

    function test_refusesSlotsThatAreNotThatLocalDay() public {
        bytes4 malformed = Tariffs.MalformedTariff.selector;
        refuse(shaped(275, 5 minutes, 0), malformed);
        refuse(shaped(301, 5 minutes, 0), malformed);
        refuse(shaped(288, 5 minutes - 1, 0), malformed);
        refuse(shaped(24, 1 hours, -14 hours - 1), malformed);
        refuse(shaped(24, 1 hours, 14 hours + 1), malformed);
        Tariffs.Tariff memory tariff = shaped(24, 1 hours, 0);
        tariff.exportMicros = flat(23, EXPORT);
        refuse(tariff, malformed);
    }

    function test_aReplacementCannotMoveTheDayOrItsSlots() public {
        publish(shaped(24, 1 hours, 0));
        refuse(shaped(24, 1 hours, 1), Tariffs.MalformedTariff.selector);
        refuse(shaped(24, 1 hours + 1, 0), Tariffs.MalformedTariff.selector);
        refuse(shaped(48, 30 minutes, 0), Tariffs.MalformedTariff.selector);
    }

    function assertFreezesAt(uint256 time) private {
        publish(tariffOf(DAY, Trading.Open));
        vm.warp(time - 1);
        publish(tariffOf(DAY, Trading.Auction));
        vm.assertTrue(registry.termsOf(DAY).trading == Trading.Auction, "the replacement stands");
        vm.warp(time);
        refuse(tariffOf(DAY, Trading.Open), Tariffs.TariffFrozen.selector);
    }

    function refuse(Tariffs.Tariff memory tariff, bytes4 reason) private {
        vm.expectPartialRevert(reason);
        publish(tariff);
    }

    function shaped(
        uint256 slots,
        uint16 slotSeconds,
        int256 shift
    ) private pure returns (Tariffs.Tariff memory tariff) {
        tariff = tariffOf(DAY, Trading.Open);
        (tariff.importMicros, tariff.exportMicros) = (flat(slots, IMPORT), flat(slots, EXPORT));
        (tariff.slotSeconds, tariff.start) = (slotSeconds, uint40(uint256(int256(START) + shift)));
    }
}
