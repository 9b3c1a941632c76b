// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";

/// @title Signatures of members' wallets
/// @notice A wallet is a key, a contract (ERC-1271), or both (EIP-7702).
library Wallets {
    /// @notice Whether a wallet signed a digest.
    /// @dev The key is tried first, because a wallet that has code may still have one.
    /// @param wallet The wallet.
    /// @param digest The EIP-712 digest.
    /// @param signature The key's 65 bytes, or whatever the contract takes.
    /// @return True if its key signed, or its code accepts the signature.
    function signed(
        address wallet,
        bytes32 digest,
        bytes calldata signature
    ) internal view returns (bool) {
        (address key, ECDSA.RecoverError failure, ) = ECDSA.tryRecoverCalldata(digest, signature);
        if (failure == ECDSA.RecoverError.NoError && key == wallet) return true;
        return SignatureChecker.isValidSignatureNowCalldata(wallet, digest, signature);
    }
}
