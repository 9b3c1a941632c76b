// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @notice One member's money, in micros.
struct Position {
    /// Negative for a debt.
    int256 balance;
    /// The part of a positive balance for which tokens are set aside.
    int256 secured;
}

/// @notice The sums over all positions, in micros, while a call changes them.
struct Books {
    int256 secured;
    /// Positive balances, as far as they are not secured.
    int256 unsecured;
    int256 reserve;
    int256 held;
    /// The tokens that were free when the call began, and the unsecured credit that they covered. A credit
    /// posted by the call therefore takes nothing from the members whom it bills later.
    int256 cover;
    int256 claims;
}

using Postings for Books global;

/// @title The ledger's arithmetic
/// @notice Every change to a balance is one of these steps, and each keeps
///
///     sum of balances + reserve = held,
///     secured <= held, where the money is a token.
///
/// `test/contracts/proofs/` proves both for amounts and balances below 2^96 and sums below 2^128. The
/// ledger's storage holds no larger ones, which is why the busy steps do not check for overflow.
/// @dev A step changes its arguments in place, and also returns them, because the prover does not follow
/// a change through a reference.
library Postings {
    /// @dev The most that one member can have secured, about 36 billion of the currency.
    int256 internal constant MAX_SECURED = type(int56).max;

    /// @notice Moves money from a member to the reserve, from unsecured credit first. This is the one
    /// place that changes a balance.
    /// @param books The sums.
    /// @param position The member's money.
    /// @param micros Negative for a credit, which is unsecured.
    /// @param securedMicros What to secure first. A bill secures `coveredDown`, and a trade nothing.
    /// @return The same sums, changed.
    /// @return The same position, changed.
    function charge(
        Books memory books,
        Position memory position,
        int256 micros,
        int256 securedMicros
    ) internal pure returns (Books memory, Position memory) {
        unchecked {
            int256 balance = position.balance - micros;
            int256 credit = _atLeastZero(balance);
            int256 secured = _min(_min(position.secured + securedMicros, credit), MAX_SECURED);
            int256 moreSecured = secured - position.secured;
            books.reserve += micros;
            books.secured += moreSecured;
            books.unsecured += credit - _atLeastZero(position.balance) - moreSecured;
            position.balance = balance;
            position.secured = secured;
        }
        return (books, position);
    }

    /// @notice Tokens come in for a member. They repay any debt, and the rest is secured.
    /// @param books The sums.
    /// @param position The member's money.
    /// @param micros At least zero.
    /// @return The same sums, changed.
    /// @return The same position, changed.
    function deposit(
        Books memory books,
        Position memory position,
        int256 micros
    ) internal pure returns (Books memory, Position memory) {
        return charge(fund(books, micros), position, -micros, micros);
    }

    /// @notice Tokens go out to a member, from unsecured credit first, as far as there are any for them.
    /// @param books The sums.
    /// @param position The member's money.
    /// @param wantedMicros At least zero.
    /// @return The same sums, changed.
    /// @return The same position, changed.
    /// @return What goes out.
    function withdraw(
        Books memory books,
        Position memory position,
        int256 wantedMicros
    ) internal pure returns (Books memory, Position memory, int256) {
        int256 covered = coveredDown(books, position);
        int256 micros = _min(wantedMicros, position.secured + covered);
        (books, position) = charge(books, position, micros, -_atLeastZero(micros - covered));
        return (fund(books, -micros), position, micros);
    }

    /// @notice A bank payment moves a member's balance. It secures nothing.
    /// @param books The sums.
    /// @param position The member's money.
    /// @param micros Negative for a payment to the member, or a returned debit.
    /// @return The same sums, changed.
    /// @return The same position, changed.
    function pay(
        Books memory books,
        Position memory position,
        int256 micros
    ) internal pure returns (Books memory, Position memory) {
        return charge(fund(books, micros), position, -micros, 0);
    }

    /// @notice Tokens come into the reserve, or go out of it.
    /// @param books The sums.
    /// @param micros At least the negative of `surplus`.
    /// @return The same sums, changed.
    function fund(Books memory books, int256 micros) internal pure returns (Books memory) {
        unchecked {
            books.held += micros;
            books.reserve += micros;
        }
        return books;
    }

    /// @notice The tokens held beyond all positive balances.
    /// @param books The sums.
    /// @return Micros, at least zero.
    function surplus(Books memory books) internal pure returns (int256) {
        unchecked {
            return _atLeastZero(books.held - books.secured - books.unsecured);
        }
    }

    /// @notice A member's unsecured credit, cut pro rata if the free tokens do not cover everyone's.
    /// @dev The shares add up to no more than those tokens. Bounding each one as well lets every step be
    /// proved on its own, whatever the quotient is.
    /// @param books The sums.
    /// @param position The member's money.
    /// @return Micros, rounded down.
    function coveredDown(
        Books memory books,
        Position memory position
    ) internal pure returns (int256) {
        unchecked {
            int256 unsecured = _atLeastZero(position.balance - position.secured);
            int256 micros = unsecured;
            if (books.cover < books.claims) {
                micros = _min(_atLeastZero((unsecured * books.cover) / books.claims), unsecured);
            }
            return _min(micros, books.held - books.secured);
        }
    }

    /// @dev OpenZeppelin's `SignedMath` chooses by bit operations, which the prover cannot follow.
    function _min(int256 one, int256 other) private pure returns (int256) {
        return one < other ? one : other;
    }

    function _atLeastZero(int256 micros) private pure returns (int256) {
        return micros > 0 ? micros : int256(0);
    }
}
