// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {ICommonwatt} from "./interfaces/ICommonwatt.sol";
import {ILedger} from "./interfaces/ILedger.sol";
import {Wallets} from "./libraries/Wallets.sol";
import {Members} from "./Members.sol";
import {Tariffs} from "./Tariffs.sol";
import {Endorsement, LARGEST_QUORUM, Terms} from "./Types.sol";

/// @title A community's members, tariffs and quorum
/// @notice Adds the quorum, and the two things that take both it and the operator: correcting a frozen
/// tariff, and replacing a lost wallet. A wallet that is not lost can hand its account over at once.
contract Registry is Members, Tariffs {
    /// @notice A new wallet for a member, which their old one can still refuse.
    struct Recovery {
        address wallet;
        uint40 dueAt;
        /// How many have been proposed for the member, which the next one names.
        uint32 attempts;
        bool pending;
    }

    /// @notice The largest quorum, which keeps its signatures affordable.
    uint8 public constant MAX_QUORUM = LARGEST_QUORUM;

    bytes32 private constant CORRECTION_TYPEHASH = keccak256(
        "TariffCorrection(uint24 day,uint32 replaces,bytes32 tariffHash)"
    );
    bytes32 private constant RECOVERY_TYPEHASH = keccak256(
        "Recovery(uint24 member,address wallet,uint32 attempt)"
    );
    bytes32 private constant HAND_OVER_TYPEHASH = keccak256(
        "HandOver(uint24 member,address wallet,uint32 nonce)"
    );

    /// @notice The contract that holds the money.
    ILedger public immutable ledger;
    /// @notice The smallest quorum that the operator may set.
    uint8 public immutable minQuorum;
    /// @notice Seconds in which a wallet can refuse to be replaced.
    uint32 public immutable recoveryDelay;

    /// @notice How many orchestrators must sign a result.
    uint8 public quorum;
    /// @notice The latest recovery proposed for each member.
    mapping(uint24 member => Recovery) public recoveries;
    /// @notice How often each member's account was handed over, which the next `HandOver` names.
    mapping(uint24 member => uint32 count) public handOversOf;

    /// @notice The quorum changed.
    /// @param quorum The new size.
    event QuorumSet(uint8 quorum);
    /// @notice Operator and quorum corrected a day's tariff. Its `TariffPublished` follows.
    /// @param day The day.
    /// @param endorsements Who signed it.
    event TariffCorrected(uint24 indexed day, Endorsement[] endorsements);
    /// @notice Operator and quorum proposed a new wallet for a member.
    /// @param member The member.
    /// @param wallet The new wallet.
    /// @param dueAt When it can take over, unless the old one refuses.
    /// @param endorsements Who signed it.
    event RecoveryProposed(
        uint24 indexed member,
        address wallet,
        uint40 dueAt,
        Endorsement[] endorsements
    );
    /// @notice The member's wallet or the operator called a recovery off.
    /// @param member The member.
    event RecoveryRefused(uint24 indexed member);
    /// @notice A new wallet took over a member's number and account.
    /// @param member The member.
    /// @param wallet The new wallet.
    event WalletReplaced(uint24 indexed member, address indexed wallet);

    /// @notice The quorum is outside its caps.
    error QuorumOutOfRange(uint8 min, uint8 max);
    /// @notice Too few orchestrators signed.
    error QuorumNotMet(uint256 signed, uint8 needed);
    /// @notice A signature is not by that active member's orchestrator.
    error ForeignEndorsement(uint24 member);
    /// @notice A key or a member signs twice, or the signers' addresses do not ascend.
    error DuplicateEndorsement(uint24 member);
    /// @notice No recovery is pending for the member, or it names no wallet.
    error NoRecovery(uint24 member);
    /// @notice The old wallet still has time to refuse.
    error RecoveryNotDue(uint40 dueAt);
    /// @notice That wallet did not sign the hand-over.
    error HandOverNotSigned(address wallet);
    /// @notice The caller does not have the role that the function needs.
    error Unauthorized(address caller);

    constructor()
        Ownable(_root().charter().operator)
        EIP712("Commonwatt", "1")
        Members(_root().safeguards().defaultCapacityWatts)
        Tariffs(_root().charter().maxFeeMicros, _root().safeguards().maxPriceMicros)
    {
        ledger = ILedger(_root().ledger());
        minQuorum = _root().charter().minQuorum;
        recoveryDelay = _root().safeguards().recoveryDelay;
        _setQuorum(_root().charter().quorum);
    }

    /// @notice Sets how many orchestrators must sign a result.
    /// @param size From `minQuorum` to `MAX_QUORUM`.
    function setQuorum(uint8 size) external onlyOwner {
        _setQuorum(size);
    }

    /// @notice Corrects a tariff, from the start of its day to the end of its dispute window. Trades
    /// stand as they were cleared, and bills follow in a new revision.
    /// @param tariff The whole tariff, with the same slots, way of trading and trade fee.
    /// @param endorsements The quorum's signatures on the `TariffCorrection`.
    function correctTariff(
        Tariff calldata tariff,
        Endorsement[] calldata endorsements
    ) external onlyOwner {
        uint24 day = tariff.day;
        Terms memory terms = termsOf(day);
        require(
            block.timestamp >= terms.start && block.timestamp < ledger.correctableUntil(day),
            TariffFrozen(day)
        );
        require(
            tariff.trading == terms.trading && tariff.tradeFeeMicros == terms.tradeFeeMicros,
            MalformedTariff(day)
        );
        uint32 replaces = _published[day].corrections++;
        bytes32 tariffHash = keccak256(abi.encode(tariff));
        bytes32 correction = keccak256(abi.encode(CORRECTION_TYPEHASH, day, replaces, tariffHash));
        checkQuorum(_hashTypedDataV4(correction), endorsements);
        emit TariffCorrected(day, endorsements);
        _setPrices(tariff);
    }

    /// @notice Starts the delay after which a new wallet replaces a member's lost one.
    /// @param member The member.
    /// @param wallet The new wallet.
    /// @param endorsements The quorum's signatures on the `Recovery`.
    function proposeRecovery(
        uint24 member,
        address wallet,
        Endorsement[] calldata endorsements
    ) external onlyOwner {
        _existing(member);
        require(wallet != address(0), NoRecovery(member));
        require(numberOf[wallet] == 0, AlreadyMember(wallet));
        uint32 attempt = recoveries[member].attempts;
        bytes32 recovery = keccak256(abi.encode(RECOVERY_TYPEHASH, member, wallet, attempt));
        checkQuorum(_hashTypedDataV4(recovery), endorsements);

        uint40 dueAt = uint40(block.timestamp + recoveryDelay);
        recoveries[member] = Recovery(wallet, dueAt, attempt + 1, true);
        emit RecoveryProposed(member, wallet, dueAt, endorsements);
    }

    /// @notice Calls a recovery off. For the member's present wallet, and for the operator.
    /// @param member The member.
    function refuseRecovery(uint24 member) external {
        require(
            msg.sender == _members[member].wallet || msg.sender == owner(),
            Unauthorized(msg.sender)
        );
        _endRecovery(member);
        emit RecoveryRefused(member);
    }

    /// @notice Hands a member's number and account to the proposed wallet. Their mandate stays.
    /// @param member The member.
    function completeRecovery(uint24 member) external {
        Recovery storage recovery = _endRecovery(member);
        require(block.timestamp >= recovery.dueAt, RecoveryNotDue(recovery.dueAt));
        _replaceWallet(member, recovery.wallet);
    }

    /// @notice Hands a member's number and account to a new wallet, and ends any pending recovery. Their
    /// mandate stays. The operator sends it, so that neither wallet needs gas, and so that a thief with a
    /// copy of the wallet cannot shut its owner out.
    /// @param member The member.
    /// @param wallet The new wallet.
    /// @param consent The present wallet's signature on the `HandOver`.
    /// @param acceptance The new wallet's.
    function handOver(
        uint24 member,
        address wallet,
        bytes calldata consent,
        bytes calldata acceptance
    ) external onlyOwner {
        address present = _existing(member).wallet;
        bytes32 digest = _hashTypedDataV4(
            keccak256(abi.encode(HAND_OVER_TYPEHASH, member, wallet, handOversOf[member]++))
        );
        require(Wallets.signed(present, digest, consent), HandOverNotSigned(present));
        require(Wallets.signed(wallet, digest, acceptance), HandOverNotSigned(wallet));
        recoveries[member].pending = false;
        _replaceWallet(member, wallet);
    }

    /// @notice Whether a day's books can hold orders of members who are no longer active.
    /// @param day The day of delivery.
    /// @return False if nobody was suspended or removed since the day was opened to orders.
    function hasLostMembersSinceOpening(uint24 day) external view returns (bool) {
        return _lastDeactivationAt >= _published[day].firstPublishedAt;
    }

    /// @notice Reverts unless a quorum of distinct active members' orchestrators signed a digest.
    /// @param digest The EIP-712 digest of a result.
    /// @param endorsements The signatures, in ascending order of the signers' addresses.
    function checkQuorum(bytes32 digest, Endorsement[] calldata endorsements) public view {
        require(endorsements.length >= quorum, QuorumNotMet(endorsements.length, quorum));
        address previous = address(0);
        for (uint256 i = 0; i < endorsements.length; ++i) {
            Endorsement calldata endorsement = endorsements[i];
            uint24 member = endorsement.member;
            address signer = ECDSA.recover(digest, endorsement.r, endorsement.vs);
            require(
                signsResultsFor(member, signer) && _members[member].status == Status.Active,
                ForeignEndorsement(member)
            );
            require(signer > previous, DuplicateEndorsement(member));
            // Only a key in its grace can be a member's second.
            if (signer != _members[member].orchestrator) _checkSignsOnce(member, endorsements);
            previous = signer;
        }
    }

    function _endRecovery(uint24 member) private returns (Recovery storage recovery) {
        recovery = recoveries[member];
        require(recovery.pending, NoRecovery(member));
        recovery.pending = false;
    }

    function _replaceWallet(uint24 member, address wallet) private {
        address former = _members[member].wallet;
        _setWallet(member, wallet);
        delete numberOf[former];
        emit WalletReplaced(member, wallet);
    }

    function _setQuorum(uint8 size) private {
        require(size >= minQuorum && size <= MAX_QUORUM, QuorumOutOfRange(minQuorum, MAX_QUORUM));
        quorum = size;
        emit QuorumSet(size);
    }

    /// @dev For the constructor, whose caller it is.
    function _root() private view returns (ICommonwatt) {
        return ICommonwatt(msg.sender);
    }

    function _checkSignsOnce(uint24 member, Endorsement[] calldata endorsements) private pure {
        uint256 count = 0;
        for (uint256 i = 0; i < endorsements.length; ++i) {
            if (endorsements[i].member == member) ++count;
        }
        require(count == 1, DuplicateEndorsement(member));
    }
}
