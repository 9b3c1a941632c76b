// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {ICommonwatt} from "./interfaces/ICommonwatt.sol";
import {IExchange} from "./interfaces/IExchange.sol";
import {ILedger} from "./interfaces/ILedger.sol";
import {Account} from "./libraries/Balances.sol";
import {Holdback} from "./libraries/Holdbacks.sol";
import {Books, Position, Postings} from "./libraries/Postings.sol";
import {Registry} from "./Registry.sol";
import {Money} from "./Types.sol";

/// @title The community's money
/// @notice Every posting is between a member and the operator's reserve, so always
///
///     sum of balances + reserve = held.
///
/// A negative balance is a debt. The operator collects only what is held beyond all positive
/// balances, so the reserve carries the debts. If they outgrow it, the shortfall falls pro rata on
/// unsecured credit, until it is made good. A deposit is secured at once, and earnings by the member's
/// next daily bill, as far as tokens then cover them. So no later debt can dilute them.
///
/// What a bill or a trade moves leaves the ledger no sooner than a dispute window later, whether to a
/// member or to the operator.
/// @dev Trusts the token to move what it is asked to, and its balances not to shrink by themselves. With
/// bank money it holds nothing, and records what the operator says that the bank did.
abstract contract Accounts is ILedger, ReentrancyGuardTransient {
    using SafeCast for int256;
    using SafeCast for uint256;
    using SafeERC20 for IERC20Metadata;

    /// @notice What moves an account where members pay by bank.
    enum BookingKind {
        /// Money that came in or went out, or a returned debit.
        Payment,
        /// What an invoice adds to the posted bills, such as VAT and fixed fees.
        Charge
    }

    /// @notice One entry of a bank statement or an invoice.
    struct Booking {
        bytes32 id;
        uint24 member;
        BookingKind kind;
        /// What the member's balance gains.
        int64 micros;
    }

    struct Withdrawal {
        int64 micros;
        uint40 dueAt;
        /// What bills and trades have credited since the request. It needs a later one.
        int128 earnedMicros;
    }

    /// @notice Sums over all accounts, in micros.
    struct Sums {
        int128 secured;
        int128 unsecured;
        int128 reserve;
        int128 held;
    }

    /// @notice For how many seconds a withdrawal can be made once it is due.
    uint256 public constant NOTICE_VALIDITY = 7 days;

    uint8 private constant MICRO_DECIMALS = 6;

    /// @notice What members pay with.
    Money public immutable money;
    /// @notice The ERC-20, or zero with bank money.
    IERC20Metadata public immutable token;
    /// @notice The community's members and tariffs.
    Registry public immutable registry;
    /// @notice The community's orders and trades.
    IExchange public immutable exchange;
    /// @notice Seconds from a request to its withdrawal, in which pending bills can be posted.
    uint32 public immutable withdrawalNotice;
    /// @notice Seconds in which a posting can be disputed. At most the withdrawal notice.
    uint32 public immutable disputeWindow;
    uint256 private immutable _unitsPerMicro;

    /// @notice The sums over all accounts.
    Sums public sums;
    /// @notice Whether the booking with this id has been made.
    mapping(bytes32 id => bool) public isBooked;

    /// @dev How many days have a settlement with pages still to come.
    uint256 internal _daysUnderWay;
    Holdback private _holdback;
    Account[2 ** 24] private _accounts;
    mapping(uint256 member => Withdrawal) private _withdrawals;

    /// @notice Tokens came in for a member.
    /// @param member The member.
    /// @param micros What arrived.
    event Deposited(uint24 indexed member, uint256 micros);
    /// @notice A member gave, changed or took back notice of a withdrawal.
    /// @param member The member.
    /// @param micros The amount, zero if taken back.
    /// @param dueAt When it can be made.
    event WithdrawalRequested(uint24 indexed member, uint256 micros, uint40 dueAt);
    /// @notice A member took tokens out.
    /// @param member The member.
    /// @param to Where they went.
    /// @param micros The amount.
    event Withdrawn(uint24 indexed member, address to, uint256 micros);
    /// @notice Tokens came in for the reserve.
    /// @param micros What arrived.
    event ReserveFunded(uint256 micros);
    /// @notice The operator took tokens from the reserve.
    /// @param to Where they went.
    /// @param micros The amount.
    event Collected(address to, uint256 micros);
    /// @notice The operator booked a bank payment or an invoice's charge.
    /// @param member The member.
    /// @param id Stands for the bank's reference or the invoice's number.
    /// @param kind Which of the two.
    /// @param micros What the member's balance gained.
    event Booked(uint24 indexed member, bytes32 indexed id, BookingKind kind, int64 micros);

    /// @notice The function is for communities with the other kind of money.
    error WrongMoney();
    /// @notice The caller does not have the role that the function needs.
    error Unauthorized(address caller);
    /// @notice No member has this number.
    error UnknownMember(uint256 member);
    /// @notice The amount is more than can be taken out.
    error InsufficientFunds(int256 availableMicros);
    /// @notice A deposit or a bill would take the account beyond its cap.
    error BalanceOutOfRange();
    /// @notice No withdrawal was requested, or its notice has not run out.
    error WithdrawalNotDue(uint40 dueAt);
    /// @notice The withdrawal was not made in time, and needs a new request.
    error WithdrawalLapsed();
    /// @notice A booking with this id has been made.
    error AlreadyBooked(bytes32 id);

    modifier only(Money kind) {
        require(money == kind, WrongMoney());
        _;
    }

    modifier onlyOperator() {
        require(msg.sender == registry.owner(), Unauthorized(msg.sender));
        _;
    }

    constructor(ICommonwatt root) {
        (registry, exchange) = (Registry(root.registry()), IExchange(root.exchange()));
        (money, token) = (root.safeguards().money, IERC20Metadata(root.token()));
        withdrawalNotice = root.charter().withdrawalNotice;
        disputeWindow = root.safeguards().disputeWindow;
        _unitsPerMicro = money == Money.Token ? 10 ** (token.decimals() - MICRO_DECIMALS) : 1;
    }

    /// @notice Pays the caller's tokens into a member's account. Any debt is repaid first.
    /// @param member The member.
    /// @param micros The amount. If the token charges on transfer, what arrives is credited.
    function deposit(uint24 member, uint256 micros) external only(Money.Token) nonReentrant {
        _checkExists(member);
        int256 received = _pull(micros);
        (Books memory books, Position memory position) = (_load(), _positionOf(member));
        books.deposit(position, received);
        require(position.balance <= Postings.MAX_SECURED, BalanceOutOfRange());
        _storePosition(member, position);
        _store(books);
        emit Deposited(member, uint256(received));
    }

    /// @notice Gives notice of a withdrawal, replacing any earlier one. The amount stops counting as
    /// funds for new orders.
    /// @param micros Up to the caller's balance. Zero takes the notice back.
    function requestWithdrawal(uint256 micros) external only(Money.Token) {
        uint24 member = registry.memberAt(msg.sender);
        int256 balance = _accounts[member].balanceMicros();
        int64 amount = micros.toInt256().toInt64();
        require(amount == 0 || amount <= balance, InsufficientFunds(balance));
        uint40 dueAt = uint40(block.timestamp + withdrawalNotice);
        _accounts[member] = _accounts[member].withRequest(amount > 0);
        _withdrawals[member] = Withdrawal(amount, dueAt, 0);
        emit WithdrawalRequested(member, micros, dueAt);
    }

    /// @notice Pays out the caller's request, or as much of it as is still theirs to take.
    /// @param to Where the tokens go, which need not be the caller.
    function withdraw(address to) external only(Money.Token) nonReentrant {
        uint24 member = registry.memberAt(msg.sender);
        Withdrawal memory request = _withdrawals[member];
        require(
            _accounts[member].hasRequest() && block.timestamp >= request.dueAt,
            WithdrawalNotDue(request.dueAt)
        );
        require(_hasLiveRequest(member), WithdrawalLapsed());

        (Books memory books, Position memory position, int256 amount) = _payOut(
            member,
            request.micros
        );
        require(amount > 0, InsufficientFunds(0));
        _accounts[member] = _accounts[member].withPosition(position).withRequest(false);
        _store(books);
        delete _withdrawals[member];

        emit Withdrawn(member, to, uint256(amount));
        token.safeTransfer(to, uint256(amount) * _unitsPerMicro);
    }

    /// @notice Pays the caller's tokens into the reserve, as when the supplier pays for exports.
    /// @param micros The amount.
    function fundReserve(uint256 micros) external only(Money.Token) nonReentrant {
        int256 received = _pull(micros);
        Books memory books = _load();
        books.fund(received);
        _store(books);
        emit ReserveFunded(uint256(received));
    }

    /// @notice Pays the supplier's share and the fees out of the reserve. Operator only.
    /// @param to Where the tokens go.
    /// @param micros Up to `collectable()`.
    function collect(
        address to,
        uint256 micros
    ) external only(Money.Token) nonReentrant onlyOperator {
        int256 amount = micros.toInt256().toInt96();
        require(amount <= collectable(), InsufficientFunds(collectable()));
        Books memory books = _load();
        books.fund(-amount);
        _store(books);
        emit Collected(to, micros);
        token.safeTransfer(to, micros * _unitsPerMicro);
    }

    /// @notice Books bank payments and invoices' charges, each id once. Operator only.
    /// @param bookings The bookings. If one is refused, none is made.
    function book(Booking[] calldata bookings) external only(Money.Bank) onlyOperator {
        Books memory books = _load();
        for (uint256 i = 0; i < bookings.length; ++i) {
            Booking calldata booking = bookings[i];
            _checkExists(booking.member);
            require(!isBooked[booking.id], AlreadyBooked(booking.id));
            isBooked[booking.id] = true;
            Position memory position = _positionOf(booking.member);
            if (booking.kind == BookingKind.Payment) books.pay(position, booking.micros);
            else books.charge(position, -int256(booking.micros), 0);
            _storePosition(booking.member, position);
            emit Booked(booking.member, booking.id, booking.kind, booking.micros);
        }
        _store(books);
    }

    /// @inheritdoc ILedger
    function postTrades(uint24[] calldata members, int256[] calldata costsMicros) external {
        require(msg.sender == address(exchange), Unauthorized(msg.sender));
        Books memory books = _load();
        for (uint256 i = 0; i < members.length; ++i) {
            if (costsMicros[i] != 0) _post(books, members[i], costsMicros[i], false);
        }
        _storePostings(books);
    }

    /// @inheritdoc ILedger
    function fundsOf(uint24 member) external view returns (int256 micros) {
        Account account = _accounts[member];
        micros = account.balanceMicros();
        if (account.hasRequest() && _hasLiveRequest(member)) micros -= _withdrawals[member].micros;
    }

    /// @notice A member's balance.
    /// @param member The member.
    /// @return micros Negative for a debt.
    function balanceOf(uint24 member) external view returns (int256 micros) {
        return _accounts[member].balanceMicros();
    }

    /// @notice A member's account. A balance that does not fit is given as the nearest that does.
    /// @param member The member.
    /// @return meterKeyTag The low 128 bits of the meter key in their mandate.
    /// @return balance Micros, negative for a debt.
    /// @return secured The part of a positive balance for which tokens are set aside.
    /// @return withdrawing Whether they have a request that has not lapsed.
    function accounts(
        uint256 member
    ) external view returns (uint128 meterKeyTag, int64 balance, int56 secured, bool withdrawing) {
        (address meterKey, ) = registry.meterKeyOf(member.toUint24());
        Position memory position = _positionOf(member);
        return (
            uint128(uint160(meterKey)),
            int64(
                SignedMath.max(SignedMath.min(position.balance, type(int64).max), type(int64).min)
            ),
            int56(position.secured),
            _hasLiveRequest(member)
        );
    }

    /// @notice A member's latest request, unless it was paid out.
    /// @param member The member.
    /// @return micros The amount.
    /// @return dueAt From when it can be made, for `NOTICE_VALIDITY`.
    function withdrawals(uint24 member) external view returns (int64 micros, uint40 dueAt) {
        return (_withdrawals[member].micros, _withdrawals[member].dueAt);
    }

    /// @notice What a member could take out now, under their request or had they given notice.
    /// @param member The member.
    /// @return micros Never negative.
    function withdrawableOf(uint24 member) external view returns (int256 micros) {
        if (money == Money.Token) (, , micros) = _payOut(member, type(int96).max);
    }

    /// @notice What the operator may take out now. Nothing while a result is posted in part, since
    /// the money that buyers have paid may be owed to sellers on a later page.
    /// @return Micros, never negative.
    function collectable() public view returns (int256) {
        if (money == Money.Bank) return 0;
        if (_daysUnderWay > 0 || exchange.deliveriesUnderWay() > 0) return 0;
        return SignedMath.max(_load().surplus() - heldBack().toInt256(), 0);
    }

    /// @notice What bills and trades have moved to the reserve too lately for the operator to collect.
    /// @return Micros.
    function heldBack() public view returns (uint256) {
        return _holdback.total();
    }

    /// @dev Moves a bill or a trade's cost to the reserve. A call secures a member's earnings at most once.
    function _post(
        Books memory books,
        uint256 member,
        int256 micros,
        bool secures
    ) internal returns (int256 balance) {
        Account account = _accounts[member];
        Position memory position = account.position();
        if (micros < 0 && account.hasRequest()) {
            _withdrawals[member].earnedMicros -= micros.toInt128();
        }
        books.charge(position, micros, secures ? books.coveredDown(position) : int256(0));
        _accounts[member] = account.withPosition(position);
        return position.balance;
    }

    /// @dev Holds back what the postings of a call have gained the reserve.
    function _storePostings(Books memory books) internal {
        int256 gainMicros = books.reserve - sums.reserve;
        if (gainMicros > 0) _holdback.add(uint256(gainMicros), disputeWindow);
        _store(books);
    }

    function _load() internal view returns (Books memory books) {
        (books.secured, books.unsecured) = (sums.secured, sums.unsecured);
        (books.reserve, books.held) = (sums.reserve, sums.held);
        (books.cover, books.claims) = (books.held - books.secured, books.unsecured);
    }

    function _store(Books memory books) private {
        sums = Sums(
            books.secured.toInt128(),
            books.unsecured.toInt128(),
            books.reserve.toInt128(),
            books.held.toInt128()
        );
    }

    function _storePosition(uint24 member, Position memory position) private {
        _accounts[member] = _accounts[member].withPosition(position);
    }

    function _pull(uint256 micros) private returns (int256 receivedMicros) {
        uint256 before = token.balanceOf(address(this));
        token.safeTransferFrom(msg.sender, address(this), micros * _unitsPerMicro);
        return ((token.balanceOf(address(this)) - before) / _unitsPerMicro).toInt256().toInt96();
    }

    /// @dev Works out a withdrawal, and stores nothing. A settlement whose last page has not been seen may
    /// have credited anyone, so until it is finished or replaced, no tokens cover unsecured credit.
    function _payOut(
        uint24 member,
        int256 wantedMicros
    ) private view returns (Books memory, Position memory, int256 micros) {
        (Books memory books, Position memory position) = (_load(), _positionOf(member));
        if (_daysUnderWay > 0) books.cover = 0;
        int256 free = position.balance - exchange.lockedOf(member).toInt256();
        if (_hasLiveRequest(member)) free -= _withdrawals[member].earnedMicros;
        return books.withdraw(position, SignedMath.max(SignedMath.min(wantedMicros, free), 0));
    }

    function _positionOf(uint256 member) private view returns (Position memory) {
        return _accounts[member].position();
    }

    function _hasLiveRequest(uint256 member) private view returns (bool) {
        return
            _accounts[member].hasRequest() &&
            block.timestamp < _withdrawals[member].dueAt + NOTICE_VALIDITY;
    }

    function _checkExists(uint24 member) private view {
        require(registry.walletOf(member) != address(0), UnknownMember(member));
    }
}
