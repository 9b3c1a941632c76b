// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";
import {ICommonwatt} from "./interfaces/ICommonwatt.sol";
import {Charter, LARGEST_QUORUM, Money, Parts, Safeguards} from "./Types.sol";

/// @title A community's one address
/// @notice Fixes the charter and the code of the three contracts, and has no power over them. Together
/// they are too large for one transaction, so anyone installs each in a transaction of its own. An
/// auditor who recognises this contract's creation code and its `parts` knows the code of all four.
/// None is upgradeable.
contract Commonwatt is ICommonwatt {
    /// @notice The version of the contracts and of their events.
    uint256 public constant VERSION = 2;

    uint256 private constant MIN_RECOVERY_DELAY = 7 days;

    /// @inheritdoc ICommonwatt
    address public immutable registry;
    /// @inheritdoc ICommonwatt
    address public immutable exchange;
    /// @inheritdoc ICommonwatt
    address public immutable ledger;
    /// @inheritdoc ICommonwatt
    address public immutable token;
    /// @notice The block from which to read the community's events.
    uint256 public immutable deployedAt;

    Charter private _charter;
    Safeguards private _safeguards;
    Parts private _parts;

    /// @notice The community was founded.
    /// @param token Its money.
    /// @param charter The bounds on its operator.
    event Founded(address token, Charter charter);
    /// @notice The rest of what was fixed at the founding.
    /// @param safeguards The bounds on every party.
    /// @param parts The hashes of the other contracts' code.
    event Safeguarded(Safeguards safeguards, Parts parts);

    /// @notice The charter names no operator.
    error NoOperator();
    /// @notice The quorum is outside its caps.
    error QuorumOutOfRange(uint8 min, uint8 max);
    /// @notice The page size is zero.
    error InvalidPageSize();
    /// @notice The highest price, the dispute window or the recovery delay is out of range.
    error InvalidSafeguards();
    /// @notice A community that pays by bank names a token.
    error WrongMoney();
    /// @notice The token has fewer than 6 decimals or more than 18.
    error UnsupportedDecimals(uint8 decimals);
    /// @notice The code is none of the three that were fixed at the founding.
    error UnknownCode();

    /// @dev Checks all that the parts rely on, so that a community once founded can be completed.
    constructor(
        address token_,
        Charter memory charter_,
        Safeguards memory safeguards_,
        Parts memory parts_
    ) {
        _checkCharter(charter_);
        _checkSafeguards(safeguards_, charter_);
        _checkMoney(safeguards_.money, token_);
        registry = _addressOf(parts_.registry);
        exchange = _addressOf(parts_.exchange);
        ledger = _addressOf(parts_.ledger);
        (token, deployedAt) = (token_, block.number);
        _charter = charter_;
        _safeguards = safeguards_;
        _parts = parts_;
        emit Founded(token_, charter_);
        emit Safeguarded(safeguards_, parts_);
    }

    /// @notice Creates one of the three contracts, unless it is there already. Any order will do.
    /// @param creationCode The code, which takes no arguments.
    function install(bytes calldata creationCode) external {
        address part = _addressOf(keccak256(creationCode));
        require(part == registry || part == exchange || part == ledger, UnknownCode());
        if (part.code.length == 0) Create2.deploy(0, 0, creationCode);
    }

    /// @notice Whether the community can be used.
    /// @return True once all three contracts are installed.
    function isComplete() external view returns (bool) {
        return registry.code.length > 0 && exchange.code.length > 0 && ledger.code.length > 0;
    }

    /// @inheritdoc ICommonwatt
    function charter() external view returns (Charter memory) {
        return _charter;
    }

    /// @inheritdoc ICommonwatt
    function safeguards() external view returns (Safeguards memory) {
        return _safeguards;
    }

    /// @notice The only code that can be installed.
    /// @return The hashes of the three contracts' creation code.
    function parts() external view returns (Parts memory) {
        return _parts;
    }

    function _addressOf(bytes32 codeHash) private view returns (address) {
        return Create2.computeAddress(0, codeHash);
    }

    function _checkMoney(Money money, address erc20) private view {
        if (money == Money.Bank) {
            require(erc20 == address(0), WrongMoney());
        } else {
            uint8 decimals = IERC20Metadata(erc20).decimals();
            require(decimals >= 6 && decimals <= 18, UnsupportedDecimals(decimals));
        }
    }

    function _checkCharter(Charter memory terms) private pure {
        require(terms.operator != address(0), NoOperator());
        require(terms.minQuorum > 0, QuorumOutOfRange(1, LARGEST_QUORUM));
        require(
            terms.quorum >= terms.minQuorum && terms.quorum <= LARGEST_QUORUM,
            QuorumOutOfRange(terms.minQuorum, LARGEST_QUORUM)
        );
        require(terms.pageSize > 0, InvalidPageSize());
    }

    /// @dev The withdrawal notice is what keeps earnings in the ledger for their dispute window.
    function _checkSafeguards(Safeguards memory bounds, Charter memory terms) private pure {
        require(
            bounds.maxPriceMicros > 0 &&
                bounds.maxPriceMicros <= uint32(type(int32).max) &&
                bounds.disputeWindow <= terms.withdrawalNotice &&
                bounds.recoveryDelay >= MIN_RECOVERY_DELAY,
            InvalidSafeguards()
        );
    }
}
