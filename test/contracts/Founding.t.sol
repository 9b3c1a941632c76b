// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Commonwatt} from "../../contracts/Commonwatt.sol";
import {Ledger} from "../../contracts/Ledger.sol";
import {TestToken} from "../../contracts/local/TestToken.sol";
import {Registry} from "../../contracts/Registry.sol";
import {Charter, Money, Safeguards} from "../../contracts/Types.sol";
import {Community} from "./support/Community.sol";
import {vm} from "./support/Vm.sol";

contract FoundingTest is Community {
    function setUp() public {
        token = new TestToken("EUR", 6);
    }

    function test_anyoneCompletesACommunityInAnyOrderAndTwiceDoesNoHarm(uint8 first) public {
        Commonwatt root = deploy(token, charter(), safeguards());
        string[3] memory names = ["Registry", "Exchange", "Ledger"];
        for (uint256 i = 0; i < 3; ++i) {
            vm.assertTrue(!root.isComplete(), "a part is missing");
            bytes memory code = codeOf(names[(first + i) % 3]);
            vm.prank(STRANGER);
            root.install(code);
            root.install(code);
        }
        vm.assertTrue(root.isComplete(), "all parts are there");
        vm.assertTrue(root.parts().ledger == keccak256(codeOf("Ledger")), "it names the code");
        vm.assertEq(Registry(root.registry()).owner(), OPERATOR);
        vm.assertEq(address(Ledger(root.ledger()).exchange()), root.exchange());
    }

    function test_installsNoOtherCode() public {
        Commonwatt root = deploy(token, charter(), safeguards());
        bytes memory altered = bytes.concat(codeOf("Ledger"), hex"00");
        vm.expectPartialRevert(Commonwatt.UnknownCode.selector);
        root.install(altered);
    }

    function test_refusesACharterWithoutAnOperatorAQuorumOrPages() public {
        Charter[5] memory all = [charter(), charter(), charter(), charter(), charter()];
        all[0].operator = address(0);
        refuse(token, all[0], safeguards(), Commonwatt.NoOperator.selector);
        (all[1].minQuorum, all[2].quorum, all[3].quorum) = (0, 1, 33);
        for (uint256 i = 1; i <= 3; ++i) {
            refuse(token, all[i], safeguards(), Commonwatt.QuorumOutOfRange.selector);
        }
        all[4].pageSize = 0;
        refuse(token, all[4], safeguards(), Commonwatt.InvalidPageSize.selector);
    }

    function test_refusesSafeguardsOneUnitOutOfRange() public {
        Safeguards[4] memory all = [safeguards(), safeguards(), safeguards(), safeguards()];
        (all[0].maxPriceMicros, all[1].maxPriceMicros) = (0, 2 ** 31);
        (all[2].disputeWindow, all[3].recoveryDelay) = (NOTICE + 1, 7 days - 1);
        for (uint256 i = 0; i < all.length; ++i) {
            refuse(token, charter(), all[i], Commonwatt.InvalidSafeguards.selector);
        }
        deploy(token, charter(), Safeguards(Money.Token, 2 ** 31 - 1, 0, NOTICE, 7 days));
    }

    function test_refusesFiveOrNineteenDecimals() public {
        bytes4 unsupported = Commonwatt.UnsupportedDecimals.selector;
        refuse(new TestToken("A", 5), charter(), safeguards(), unsupported);
        refuse(new TestToken("B", 19), charter(), safeguards(), unsupported);
    }

    function test_refusesBankMoneyWithAToken() public {
        Safeguards memory bounds = safeguards();
        bounds.money = Money.Bank;
        refuse(token, charter(), bounds, Commonwatt.WrongMoney.selector);
    }

    function refuse(
        TestToken money,
        Charter memory terms,
        Safeguards memory bounds,
        bytes4 reason
    ) private {
        vm.expectPartialRevert(reason);
        this.deploy(money, terms, bounds);
    }
}
