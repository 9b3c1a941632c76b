// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Fills, SlotTally, Tally} from "../../../contracts/libraries/Fills.sol";
import {Leg, Legs} from "../../../contracts/libraries/Legs.sol";
import {Lines, Totals} from "../../../contracts/libraries/Lines.sol";
import {Records} from "../../../contracts/libraries/Records.sol";

/// @dev Opens the libraries' encodings to `encodings.test.ts`.
contract Codecs {
    function leg(bytes calldata legs, uint256 index) external pure returns (int256[5] memory) {
        Leg one = Legs.legAt(legs, index * Legs.SIZE);
        return [int256(one.slot()), int256(one.side()), one.wh(), one.limit(), one.worstCostUp()];
    }

    function legsHash(bytes calldata legs) external pure returns (bytes32) {
        return Legs.hashAll(legs);
    }

    function line(
        bytes calldata lines,
        uint256 index,
        uint24 day,
        uint32[2] calldata revisions
    ) external pure returns (uint256[4] memory, int256, int256, bytes32) {
        (Totals totals, bytes32 commitment) = Lines.lineAt(lines, index * Lines.SIZE);
        bytes32 hash = totals.attestationHash(commitment, day, revisions[0], revisions[1]);
        return (
            [totals.member(), totals.importWh(), totals.exportWh(), totals.missingSlots()],
            totals.ceiling(),
            totals.bill(),
            hash
        );
    }

    /// @dev Adds an order's fills to a day whose tariff allows any price.
    function tallied(
        bytes calldata legs,
        bytes calldata fills,
        int256 fee
    ) external pure returns (int256 costMicros, int256[] memory netWh) {
        Tally memory tally = Tally(new SlotTally[](300), fee, 0);
        for (uint256 slot = 0; slot < 300; ++slot) {
            tally.slots[slot] = SlotTally(type(int32).max, type(int32).min, 0);
        }
        (costMicros, ) = Fills.add(tally, 0, legs, fills);
        netWh = new int256[](300);
        for (uint256 slot = 0; slot < 300; ++slot) netWh[slot] = tally.slots[slot].netWh;
    }

    function placed(
        uint24 member,
        uint24 nonce,
        bytes calldata legs
    ) external pure returns (bytes memory) {
        return Records.placed(member, nonce, legs);
    }

    function filled(
        uint32 order,
        bytes calldata fills,
        bytes calldata signature
    ) external pure returns (bytes memory) {
        return Records.filled(order, fills, signature);
    }
}
