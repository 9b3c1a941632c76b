// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The packed records in the exchange's events
/// @notice One event holds the records of a whole transaction, end to end. An event for each order
/// would cost about 2,500 gas more per order.
library Records {
    uint256 private constant SALE_SIZE = 9;

    /// @notice Packs member (3 bytes), nonce (3), the legs' length in bytes (2), and the legs.
    /// @param member Whose order it is.
    /// @param nonce The order's nonce.
    /// @param legs Its legs, at most one for each slot of a day.
    /// @return The record.
    function placed(
        uint24 member,
        uint24 nonce,
        bytes calldata legs
    ) internal pure returns (bytes memory) {
        return abi.encodePacked(member, nonce, uint16(legs.length), legs);
    }

    /// @notice Packs order (4 bytes), the fills' length in bytes (4), the signature's (1), and both.
    /// @param order The order's id.
    /// @param fills Its fills.
    /// @param signature The seller's 65 bytes in an auction. Otherwise empty.
    /// @return The record.
    function filled(
        uint32 order,
        bytes calldata fills,
        bytes memory signature
    ) internal pure returns (bytes memory) {
        return
            abi.encodePacked(
                order,
                uint32(fills.length),
                uint8(signature.length),
                fills,
                signature
            );
    }

    /// @notice Packs member (3 bytes) and Wh (6).
    /// @param member The seller.
    /// @param wh What one of their orders sold, which is at most 32 bits in each slot of a day.
    /// @return The record.
    function sold(uint24 member, int256 wh) internal pure returns (bytes memory) {
        return abi.encodePacked(member, uint48(uint256(wh)));
    }

    /// @notice Adds up one member's records of sales.
    /// @param sales Records made by `sold`.
    /// @param member The seller.
    /// @return wh The sum.
    function soldBy(bytes calldata sales, uint24 member) internal pure returns (uint256 wh) {
        for (uint256 offset = 0; offset < sales.length; offset += SALE_SIZE) {
            uint72 sale = uint72(bytes9(sales[offset:]));
            if (sale >> 48 == member) wh += uint48(sale);
        }
    }
}
