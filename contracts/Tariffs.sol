// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {Gates} from "./libraries/Gates.sol";
import {Gate, Terms, Trading} from "./Types.sol";

/// @title Each day's prices and rules
/// @notice The operator publishes one tariff per day. It freezes at the first gate that it was in
/// time for, so nobody's order is ever cleared or billed on terms set after their last chance to
/// cancel it. A tariff for a day past its gates is frozen at once. After that, only operator and
/// quorum together can correct it.
abstract contract Tariffs is Ownable2Step {
    /// @notice A local day, its prices per slot, and how it is traded and shared.
    struct Tariff {
        uint24 day;
        uint40 start;
        uint16 slotSeconds;
        Trading trading;
        /// What each kWh of planned grid load in a slot adds to its import price.
        uint32 slopeMicros;
        uint32 sharingFeeMicros;
        uint32 tradeFeeMicros;
        int32[] importMicros;
        int32[] exportMicros;
        /// JSON that names the sharing rule, the market and its settings, for signers and auditors.
        string rules;
    }

    struct Published {
        Terms terms;
        uint40 firstPublishedAt;
        /// The most that a kWh from the grid can cost on the day, and at least zero.
        uint32 dearestMicros;
        uint32 corrections;
    }

    uint256 private constant MIN_SLOT_SECONDS = 5 minutes;
    uint256 private constant MAX_UTC_OFFSET = 14 hours;

    /// @notice The cap on either fee, per kWh.
    uint32 public immutable maxFeeMicros;
    /// @notice The cap on every price per kWh, in either direction, with the slope included.
    uint32 public immutable maxPriceMicros;

    mapping(uint24 day => Published) internal _published;

    /// @notice A day's tariff was published or replaced.
    /// @param day The day.
    /// @param tariff The whole tariff.
    event TariffPublished(uint24 indexed day, Tariff tariff);

    /// @notice The slots do not make up that local day, or move a day already published.
    error MalformedTariff(uint24 day);
    /// @notice A fee is above the cap.
    error FeeAboveCap(uint32 capMicros);
    /// @notice A price is beyond the cap.
    error PriceAboveCap(uint32 capMicros);
    /// @notice It is too late to replace the day's tariff, or not the time to correct it.
    error TariffFrozen(uint24 day);
    /// @notice The day has no tariff.
    error NoTariff(uint24 day);

    constructor(uint32 feeCapMicros, uint32 priceCapMicros) {
        (maxFeeMicros, maxPriceMicros) = (feeCapMicros, priceCapMicros);
    }

    /// @notice Publishes a day's tariff, or replaces one that is not yet frozen.
    /// @param tariff The tariff.
    function publishTariff(Tariff calldata tariff) external onlyOwner {
        Published storage published = _published[tariff.day];
        if (_hasTariff(tariff.day)) {
            require(block.timestamp < published.terms.frozenAt, TariffFrozen(tariff.day));
        } else {
            _openDay(tariff);
        }
        _setPrices(tariff);
    }

    /// @notice The most that a kWh which was sold and not delivered can cost its seller.
    /// @param day The day.
    /// @return Micros: the day's highest import price, or the cap if the tariff has a slope.
    function dearestImportOn(uint24 day) external view returns (uint256) {
        return _published[day].dearestMicros;
    }

    /// @notice How often operator and quorum have corrected a day's tariff.
    /// @param day The day.
    /// @return The count, which the next correction names.
    function correctionsOf(uint24 day) external view returns (uint32) {
        return _published[day].corrections;
    }

    /// @notice What the other contracts enforce of a day's tariff. Reverts if there is none.
    /// @param day The day.
    /// @return terms The terms.
    function termsOf(uint24 day) public view returns (Terms memory terms) {
        require(_hasTariff(day), NoTariff(day));
        return _published[day].terms;
    }

    function _setPrices(Tariff calldata tariff) internal {
        Published storage published = _published[tariff.day];
        Terms storage terms = published.terms;
        require(
            tariff.start == terms.start &&
                _endOf(tariff) == terms.end &&
                tariff.importMicros.length == terms.slots &&
                tariff.exportMicros.length == terms.slots,
            MalformedTariff(tariff.day)
        );
        require(
            tariff.sharingFeeMicros <= maxFeeMicros && tariff.tradeFeeMicros <= maxFeeMicros,
            FeeAboveCap(maxFeeMicros)
        );
        uint32 dearestMicros = _checkPrices(tariff.importMicros);
        _checkPrices(tariff.exportMicros);

        terms.trading = tariff.trading;
        terms.slopeMicros = tariff.slopeMicros;
        terms.tradeFeeMicros = tariff.tradeFeeMicros;
        terms.pricesHash = keccak256(abi.encodePacked(tariff.importMicros, tariff.exportMicros));
        published.dearestMicros = tariff.slopeMicros > 0 ? maxPriceMicros : dearestMicros;
        emit TariffPublished(tariff.day, tariff);
    }

    /// @dev Fixes a day's slots and its freeze for good.
    function _openDay(Tariff calldata tariff) private {
        require(_isLocalDay(tariff), MalformedTariff(tariff.day));
        uint256 weekAhead = Gates.closesAt(Gate.WeekAhead, tariff.start);
        uint256 dayAhead = Gates.closesAt(Gate.DayAhead, tariff.start);
        Published storage published = _published[tariff.day];
        Terms storage terms = published.terms;
        terms.frozenAt = uint40(block.timestamp < weekAhead ? weekAhead : dayAhead);
        (terms.start, terms.end) = (tariff.start, uint40(_endOf(tariff)));
        terms.slots = uint16(tariff.importMicros.length);
        published.firstPublishedAt = uint40(block.timestamp);
    }

    function _hasTariff(uint24 day) private view returns (bool) {
        return _published[day].terms.slots > 0;
    }

    function _checkPrices(int32[] calldata prices) private view returns (uint32 highestMicros) {
        for (uint256 slot = 0; slot < prices.length; ++slot) {
            int32 price = prices[slot];
            require(SignedMath.abs(price) <= maxPriceMicros, PriceAboveCap(maxPriceMicros));
            if (price > int32(highestMicros)) highestMicros = uint32(price);
        }
    }

    function _isLocalDay(Tariff calldata tariff) private pure returns (bool) {
        uint256 start = tariff.start;
        uint256 length = _endOf(tariff) - start;
        uint256 midnightUtc = uint256(tariff.day) * 1 days;
        return
            tariff.slotSeconds >= MIN_SLOT_SECONDS &&
            length >= 23 hours &&
            length <= 25 hours &&
            start + MAX_UTC_OFFSET >= midnightUtc &&
            start <= midnightUtc + MAX_UTC_OFFSET;
    }

    function _endOf(Tariff calldata tariff) private pure returns (uint256) {
        return tariff.start + tariff.importMicros.length * tariff.slotSeconds;
    }
}
