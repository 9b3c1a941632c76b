// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Meter, Meters} from "./libraries/Meters.sol";
import {Wallets} from "./libraries/Wallets.sol";
import {Limits, Mandate} from "./Types.sol";

/// @title A community's members and their keys
/// @notice The owner is the operator, who decides who belongs and how large their connection is. Only a
/// member's own wallet names the keys that act for them, and a meter key also needs the operator's
/// consent, since the reserve pays for what it signs.
abstract contract Members is Ownable2Step, EIP712 {
    /// @notice Only an active member trades and signs in a quorum. All may withdraw. A removed member
    /// is not billed for the days that begin after their removal.
    enum Status {
        None,
        Active,
        Suspended,
        Removed
    }

    /// @notice A wallet's signed request to join, with the credit that the operator grants it.
    struct Admission {
        address wallet;
        Mandate mandate;
        bytes signature;
        uint56 creditLimitMicros;
    }

    /// @notice Who may order for a member, and what.
    struct Authority {
        bool isActive;
        address wallet;
        uint56 creditLimitMicros;
        address orchestrator;
        Limits limits;
    }

    /// @dev An order reads the first two words, and a bill the third.
    struct Member {
        address orchestrator;
        uint32 maxSlotWh;
        int32 maxBidMicros;
        int32 minOfferMicros;
        address wallet;
        Status status;
        uint56 creditLimitMicros;
        address meterKey;
        bool meterKeyApproved;
        uint40 capacityWatts;
        uint40 billedUntil;
        /// When they last ceased to be active.
        uint40 inactiveSince;
        /// When the grace of each replaced key ends.
        mapping(address key => uint256 time) orchestratorsUntil;
        mapping(address key => uint256 time) meterKeysUntil;
    }

    /// @notice How many members may ever be admitted, which keeps an order's storage small.
    uint24 public constant MAX_MEMBERS = type(uint16).max;
    /// @notice For how many seconds a replaced key still signs results, so that no member can fail
    /// everyone's transaction by changing keys just before it. It places no more orders.
    uint256 public constant KEY_GRACE = 1 hours;

    bytes32 private constant APPLICATION_TYPEHASH = keccak256(
        "Application(address wallet,address orchestrator,address meterKey,uint32 maxSlotWh,int32 maxBidMicros,int32 minOfferMicros)"
    );

    uint40 private immutable _defaultCapacityWatts;

    /// @notice The highest member number given out.
    uint24 public memberCount;
    /// @dev The latest `inactiveSince` of anyone.
    uint40 internal _lastDeactivationAt;
    /// @notice A wallet's member number, or zero.
    mapping(address wallet => uint24 member) public numberOf;

    mapping(uint256 member => Member) internal _members;

    /// @notice A wallet became a member, with the default capacity and consent to its meter key.
    /// @param member Its number.
    /// @param wallet The wallet.
    event Admitted(uint24 indexed member, address indexed wallet);
    /// @notice A member named or revoked their keys and limits.
    /// @param member The member.
    /// @param mandate The whole new mandate.
    event MandateSet(uint24 indexed member, Mandate mandate);
    /// @notice The operator set a member's status and credit limit.
    /// @param member The member.
    /// @param status The status.
    /// @param creditLimitMicros How far their orders may exceed their funds.
    event StandingSet(uint24 indexed member, Status status, uint56 creditLimitMicros);
    /// @notice The operator set a member's capacity.
    /// @param member The member.
    /// @param watts The most that their connection carries, in either direction.
    event CapacitySet(uint24 indexed member, uint40 watts);
    /// @notice The operator gave or withdrew consent to a member's meter key.
    /// @param member The member.
    /// @param key The key that now has consent, or nobody.
    event MeterKeyApproved(uint24 indexed member, address key);

    /// @notice The wallet did not sign this application.
    error ApplicationNotSigned(address wallet);
    /// @notice The wallet is a member already.
    error AlreadyMember(address wallet);
    /// @notice Every member number has been given out.
    error CommunityFull();
    /// @notice The wallet is not a member.
    error NotAMember(address wallet);
    /// @notice No member has this number, or the status is `None`.
    error InvalidStanding(uint24 member);
    /// @notice There is not one capacity for each member.
    error MalformedCapacities();
    /// @notice The member's mandate names another meter key.
    error NotTheNamedKey(uint24 member);

    constructor(uint40 defaultCapacityWatts) {
        _defaultCapacityWatts = defaultCapacityWatts;
    }

    /// @notice Admits wallets that have applied. Each signed its own mandate (ERC-1271 too).
    /// @param admissions The applications.
    function admit(Admission[] calldata admissions) external onlyOwner {
        for (uint256 i = 0; i < admissions.length; ++i) _admit(admissions[i]);
    }

    /// @notice Suspends, removes or reinstates a member, and sets their credit limit.
    /// @param member The member.
    /// @param status Anything but `None`.
    /// @param creditLimitMicros How far their orders may exceed their funds.
    function setStanding(
        uint24 member,
        Status status,
        uint56 creditLimitMicros
    ) external onlyOwner {
        require(status != Status.None, InvalidStanding(member));
        if (_existing(member).status == Status.Active && status != Status.Active) {
            _members[member].inactiveSince = _lastDeactivationAt = uint40(block.timestamp);
        }
        _setStanding(member, status, creditLimitMicros);
    }

    /// @notice Sets the capacities that bound members' readings, ceilings and credits.
    /// @param members The members.
    /// @param watts For each, the most that their connection carries in either direction.
    function setCapacities(uint24[] calldata members, uint40[] calldata watts) external onlyOwner {
        require(members.length == watts.length, MalformedCapacities());
        for (uint256 i = 0; i < members.length; ++i) {
            _existing(members[i]).capacityWatts = watts[i];
            emit CapacitySet(members[i], watts[i]);
        }
    }

    /// @notice Consents to the meter key that a member has named, or to none.
    /// @param member The member.
    /// @param key The key in their mandate, or the zero address for nobody.
    function approveMeterKey(uint24 member, address key) external onlyOwner {
        Member storage record = _existing(member);
        require(key == record.meterKey || key == address(0), NotTheNamedKey(member));
        record.meterKeyApproved = key == record.meterKey;
        emit MeterKeyApproved(member, key);
    }

    /// @notice Names, replaces or revokes the caller's keys and trading limits. A replaced key has
    /// `KEY_GRACE`, and a new meter key signs nothing until the operator consents.
    /// @param mandate The whole new mandate.
    function setMandate(Mandate calldata mandate) external {
        uint24 member = memberAt(msg.sender);
        Member storage record = _members[member];
        if (mandate.orchestrator != record.orchestrator) {
            record.orchestratorsUntil[record.orchestrator] = block.timestamp + KEY_GRACE;
        }
        if (mandate.meterKey != record.meterKey && record.meterKeyApproved) {
            record.meterKeysUntil[record.meterKey] = block.timestamp + KEY_GRACE;
            record.meterKeyApproved = false;
        }
        _setMandate(member, mandate);
    }

    /// @notice A member's orchestrator, status and credit.
    /// @param member The member.
    /// @return orchestrator Their orchestrator, or zero.
    /// @return status Their status.
    /// @return creditLimitMicros How far their orders may exceed their funds.
    function standingOf(
        uint24 member
    ) external view returns (address orchestrator, Status status, uint56 creditLimitMicros) {
        Member storage record = _members[member];
        return (record.orchestrator, record.status, record.creditLimitMicros);
    }

    /// @notice What an order of a member's is checked against.
    /// @param member The member.
    /// @return Their standing, keys and limits.
    function authorityOf(uint24 member) external view returns (Authority memory) {
        Member storage record = _members[member];
        return
            Authority(
                record.status == Status.Active,
                record.wallet,
                record.creditLimitMicros,
                record.orchestrator,
                Limits(record.maxSlotWh, record.maxBidMicros, record.minOfferMicros)
            );
    }

    /// @notice What a page of bills is checked against.
    /// @param first The first member's number.
    /// @param count How many numbers, from that one on.
    /// @return meters One for each. See `Meters` for the packing.
    function metersOf(uint256 first, uint256 count) external view returns (Meter[] memory meters) {
        meters = new Meter[](count);
        for (uint256 i = 0; i < count; ++i) {
            Member storage record = _members[first + i];
            (address key, bool approved) = (record.meterKey, record.meterKeyApproved);
            meters[i] = Meters.pack(
                approved ? key : address(0),
                record.capacityWatts,
                record.billedUntil
            );
        }
    }

    /// @notice A member's wallet.
    /// @param member The member.
    /// @return The wallet, or zero if no member has that number.
    function walletOf(uint24 member) external view returns (address) {
        return _members[member].wallet;
    }

    /// @notice The meter key in a member's mandate.
    /// @param member The member.
    /// @return key The key, or zero.
    /// @return approved Whether the operator consents to it.
    function meterKeyOf(uint24 member) external view returns (address key, bool approved) {
        return (_members[member].meterKey, _members[member].meterKeyApproved);
    }

    /// @notice The most that a member's connection carries, in either direction.
    /// @param member The member.
    /// @return watts The capacity.
    function capacityOf(uint24 member) external view returns (uint40 watts) {
        return _members[member].capacityWatts;
    }

    /// @notice Whether a replaced meter key may still sign for a member.
    /// @param member The member.
    /// @param key The key.
    /// @return True within its grace, if it had the operator's consent.
    function isMeterKeyInGrace(uint24 member, address key) external view returns (bool) {
        return block.timestamp < _members[member].meterKeysUntil[key];
    }

    /// @notice Whether a member is active, or ceased to be no sooner than a time.
    /// @param member The member.
    /// @param time The time.
    /// @return False if they were suspended or removed before it, and still are.
    function wasActiveAt(uint24 member, uint256 time) external view returns (bool) {
        Member storage record = _members[member];
        return record.status == Status.Active || record.inactiveSince >= time;
    }

    /// @notice Whether a key signs results for a member.
    /// @param member The member.
    /// @param key The key that a valid signature gave.
    /// @return True for their orchestrator, and for a replaced one within its grace.
    function signsResultsFor(uint24 member, address key) public view returns (bool) {
        Member storage record = _members[member];
        return key == record.orchestrator || block.timestamp < record.orchestratorsUntil[key];
    }

    /// @notice A wallet's member number. Reverts if it has none.
    /// @param wallet The wallet.
    /// @return member The number.
    function memberAt(address wallet) public view returns (uint24 member) {
        member = numberOf[wallet];
        require(member != 0, NotAMember(wallet));
    }

    function _setWallet(uint24 member, address wallet) internal {
        require(numberOf[wallet] == 0, AlreadyMember(wallet));
        numberOf[wallet] = member;
        _members[member].wallet = wallet;
    }

    function _existing(uint24 member) internal view returns (Member storage record) {
        record = _members[member];
        require(record.status != Status.None, InvalidStanding(member));
    }

    function _admit(Admission calldata admission) private {
        address wallet = admission.wallet;
        // A mandate has no dynamic field, so it encodes as its five values in a row.
        bytes32 digest = _hashTypedDataV4(
            keccak256(abi.encode(APPLICATION_TYPEHASH, wallet, admission.mandate))
        );
        require(Wallets.signed(wallet, digest, admission.signature), ApplicationNotSigned(wallet));
        require(memberCount < MAX_MEMBERS, CommunityFull());

        uint24 member = ++memberCount;
        _setWallet(member, wallet);
        _members[member].capacityWatts = _defaultCapacityWatts;
        _members[member].meterKeyApproved = true;
        emit Admitted(member, wallet);
        _setStanding(member, Status.Active, admission.creditLimitMicros);
        _setMandate(member, admission.mandate);
    }

    function _setStanding(uint24 member, Status status, uint56 creditLimitMicros) private {
        Member storage record = _members[member];
        if (status != Status.Removed) record.billedUntil = type(uint40).max;
        else if (record.status != Status.Removed) record.billedUntil = uint40(block.timestamp);
        (record.status, record.creditLimitMicros) = (status, creditLimitMicros);
        emit StandingSet(member, status, creditLimitMicros);
    }

    function _setMandate(uint24 member, Mandate calldata mandate) private {
        Member storage record = _members[member];
        (record.orchestrator, record.meterKey) = (mandate.orchestrator, mandate.meterKey);
        record.maxSlotWh = mandate.limits.maxSlotWh;
        record.maxBidMicros = mandate.limits.maxBidMicros;
        record.minOfferMicros = mandate.limits.minOfferMicros;
        emit MandateSet(member, mandate);
    }
}
