// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

// A `require` here is an assumption for the prover, and never runs.
/* solhint-disable reason-string, gas-custom-errors */

import {Books, Position} from "../../../contracts/libraries/Postings.sol";

/// @dev What the prover chooses freely: one member's money, the sums over everyone else's, and what
/// the ledger holds. `cover` and `claims` may be any numbers at all.
struct State {
    int96 balance;
    int96 secured;
    int128 othersBalances;
    int128 othersSecured;
    int128 othersUnsecured;
    int128 held;
    int128 cover;
    int128 claims;
}

/// @dev What it means for books to be right, written without the library.
abstract contract Soundness {
    /// @dev Books that add up.
    function open(State memory s) internal pure returns (Books memory, Position memory) {
        int256 credit = s.balance > 0 ? s.balance : int96(0);
        require(s.secured >= 0 && s.secured <= credit && s.secured <= type(int56).max);
        require(s.othersSecured >= 0 && s.othersUnsecured >= 0);
        Books memory books = Books({
            secured: int256(s.othersSecured) + s.secured,
            unsecured: s.othersUnsecured + credit - s.secured,
            reserve: int256(s.held) - s.othersBalances - s.balance,
            held: s.held,
            cover: s.cover,
            claims: s.claims
        });
        return (books, Position(s.balance, s.secured));
    }

    /// @dev Books that add up, and whose secured money is covered.
    function openCovered(State memory s) internal pure returns (Books memory, Position memory) {
        require(int256(s.othersSecured) + s.secured <= s.held);
        return open(s);
    }

    /// @dev Money is conserved, and the sums are those of the positions.
    function addsUp(
        State memory s,
        Books memory books,
        Position memory position
    ) internal pure returns (bool) {
        int256 credit = position.balance > 0 ? position.balance : int256(0);
        return
            s.othersBalances + position.balance + books.reserve == books.held &&
            position.secured >= 0 &&
            position.secured <= credit &&
            position.secured <= type(int56).max &&
            books.secured == s.othersSecured + position.secured &&
            books.unsecured == s.othersUnsecured + credit - position.secured;
    }
}

/// @dev One inductive step for each function of `Postings`, for solc's SMTChecker. A ledger starts with
/// all sums at zero, which adds up and is covered. `npm run test:proofs` requires every assertion here
/// to be proved.
contract Steps is Soundness {
    function deposit(State memory s, int96 micros) external pure {
        (Books memory books, Position memory position) = openCovered(s);
        require(micros >= 0);
        (books, position) = books.deposit(position, micros);
        assert(addsUp(s, books, position));
        assert(books.secured <= books.held);
        assert(
            position.balance == int256(s.balance) + micros && books.held == int256(s.held) + micros
        );
    }

    function withdraw(State memory s, int96 wanted) external pure {
        (Books memory books, Position memory position) = openCovered(s);
        require(wanted >= 0);
        int256 paid;
        (books, position, paid) = books.withdraw(position, wanted);
        assert(addsUp(s, books, position));
        assert(books.secured <= books.held);
        assert(position.balance == s.balance - paid && books.held == s.held - paid);
        assert(paid >= 0 && paid <= wanted && (paid == wanted || paid >= s.secured));
    }

    /// @dev A daily bill, which first secures the member's earnings.
    function bill(State memory s, int96 micros) external pure {
        (Books memory books, Position memory position) = openCovered(s);
        (books, position) = books.charge(position, micros, books.coveredDown(position));
        assert(addsUp(s, books, position));
        assert(books.secured <= books.held);
        assert(position.balance == int256(s.balance) - micros && books.held == s.held);
    }

    /// @dev A trade or a correction. With bank money any charge, and then nothing need be covered.
    function charge(State memory s, int96 micros) external pure {
        (Books memory books, Position memory position) = open(s);
        bool wasCovered = books.secured <= books.held;
        (books, position) = books.charge(position, micros, 0);
        assert(addsUp(s, books, position));
        assert(!wasCovered || books.secured <= books.held);
        assert(position.balance == int256(s.balance) - micros && books.held == s.held);
    }

    function fund(State memory s, int96 micros) external pure {
        (Books memory books, Position memory position) = openCovered(s);
        require(micros >= -books.surplus());
        books = books.fund(micros);
        assert(addsUp(s, books, position));
        assert(books.secured <= books.held);
        assert(books.held == int256(s.held) + micros);
        // What the operator collects leaves tokens for every positive balance.
        assert(micros >= 0 || books.secured + books.unsecured <= books.held);
    }

    /// @dev Bank money only.
    function pay(State memory s, int96 micros) external pure {
        (Books memory books, Position memory position) = open(s);
        (books, position) = books.pay(position, micros);
        assert(addsUp(s, books, position));
        assert(position.balance == int256(s.balance) + micros && position.secured <= s.secured);
    }
}

/// @dev Claims that are false, and that the prover must refute. It would prove them if the assumptions
/// above contradicted each other, or if it did not see what a step changes.
contract FalseControls is Soundness {
    /// @dev A credit can leave earnings uncovered.
    function earningsStayCovered(State memory s, int96 micros) external pure {
        (Books memory books, Position memory position) = openCovered(s);
        require(books.secured + books.unsecured <= books.held);
        (books, position) = books.charge(position, micros, 0);
        assert(books.secured + books.unsecured <= books.held);
    }

    /// @dev Nobody can withdraw earnings that there are no tokens for.
    function anyBalanceCanBeWithdrawn(State memory s) external pure {
        (Books memory books, Position memory position) = openCovered(s);
        require(s.balance > 0 && s.cover >= s.claims);
        (, , int256 paid) = books.withdraw(position, s.balance);
        assert(paid == s.balance);
    }
}
