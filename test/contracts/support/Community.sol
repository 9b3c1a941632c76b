// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Commonwatt} from "../../../contracts/Commonwatt.sol";
import {Exchange} from "../../../contracts/Exchange.sol";
import {Ledger} from "../../../contracts/Ledger.sol";
import {TestToken} from "../../../contracts/local/TestToken.sol";
import {Members} from "../../../contracts/Members.sol";
import {Registry} from "../../../contracts/Registry.sol";
import {Tariffs} from "../../../contracts/Tariffs.sol";
import {
    Charter,
    Endorsement,
    Limits,
    Mandate,
    Money,
    Parts,
    Safeguards,
    Trading
} from "../../../contracts/Types.sol";
import {signBy, typedDigest, vm} from "./Vm.sol";

/// @dev Six members on two pages (1 to 3, and 4 to 6), each with three keys, and a quorum of three.
abstract contract Community {
    uint24 internal constant MEMBERS = 6;
    uint16 internal constant PAGE_SIZE = 4;
    uint32 internal constant NOTICE = 1 hours;
    uint32 internal constant WINDOW = NOTICE;
    uint32 internal constant GRACE = 1 hours;
    uint32 internal constant RECOVERY_DELAY = 14 days;
    uint32 internal constant FEE_CAP = 50_000;
    int32 internal constant PRICE_CAP = 1e6;
    /// A day at this capacity is 240 kWh, which at the cap on prices is `BOUND`.
    uint40 internal constant CAPACITY = 10_000;
    int256 internal constant BOUND = 240e6;
    address internal constant OPERATOR = address(0x0be7a707);
    address internal constant STRANGER = address(0x57a96e7);
    uint256 internal constant FOREIGN_KEY = 0xbad;

    uint24 internal constant DAY = 20_000;
    uint256 internal constant START = uint256(DAY) * 1 days;
    uint256 internal constant END = START + 1 days;
    uint256 internal constant DAY_AHEAD = START - 12 hours;
    uint256 internal constant WEEK_AHEAD = DAY_AHEAD - 6 days;

    uint256 internal constant SLOTS = 24;
    int32 internal constant IMPORT = 300_000;
    int32 internal constant EXPORT = 100_000;
    /// The one slot in which exporting costs money: its export price is `-EXPORT`.
    uint16 internal constant GLUT = 13;
    uint32 internal constant TRADE_FEE = 10_000;

    uint32 internal constant MAX_WH = 10_000;
    int32 internal constant MAX_BID = 400_000;
    int32 internal constant MIN_OFFER = -200_000;

    TestToken internal token;
    Registry internal registry;
    Exchange internal exchange;
    Ledger internal ledger;
    uint256 internal unitsPerMicro;

    /// @dev Deploys the build's own bytecode, whatever settings the tests were compiled with.
    function deploy(
        TestToken money,
        Charter memory terms,
        Safeguards memory bounds
    ) public returns (Commonwatt root) {
        Parts memory parts = Parts(
            keccak256(codeOf("Registry")),
            keccak256(codeOf("Exchange")),
            keccak256(codeOf("Ledger"))
        );
        bytes memory code = bytes.concat(
            codeOf("Commonwatt"),
            abi.encode(money, terms, bounds, parts)
        );
        assembly {
            root := create(0, add(code, 32), mload(code))
            if iszero(root) {
                returndatacopy(0, 0, returndatasize())
                revert(0, returndatasize())
            }
        }
    }

    function found() internal {
        found(new TestToken("EUR", 6));
    }

    function found(TestToken money) internal {
        found(money, safeguards());
        (token, unitsPerMicro) = (money, 10 ** (money.decimals() - 6));
        token.approve(address(ledger), type(uint256).max);
    }

    function found(TestToken money, Safeguards memory bounds) internal {
        vm.warp(WEEK_AHEAD - 1 days);
        Commonwatt root = deploy(money, charter(), bounds);
        root.install(codeOf("Registry"));
        root.install(codeOf("Exchange"));
        root.install(codeOf("Ledger"));
        registry = Registry(root.registry());
        (exchange, ledger) = (Exchange(root.exchange()), Ledger(root.ledger()));
        for (uint24 member = 1; member <= MEMBERS; ++member) {
            admit(application(wallet(member), walletKey(member), mandateOf(member)));
        }
    }

    /// @dev For tests of amounts far beyond a home's.
    function liftCapacities() internal {
        for (uint24 member = 1; member <= MEMBERS; ++member) setCapacity(member, type(uint40).max);
    }

    function setCapacity(uint24 member, uint40 watts) internal {
        (uint24[] memory members, uint40[] memory capacities) = (new uint24[](1), new uint40[](1));
        (members[0], capacities[0]) = (member, watts);
        vm.prank(OPERATOR);
        registry.setCapacities(members, capacities);
    }

    function approveMeterKey(uint24 member, address key) internal {
        vm.prank(OPERATOR);
        registry.approveMeterKey(member, key);
    }

    function wait(uint256 duration) internal {
        vm.warp(block.timestamp + duration);
    }

    function admit(Members.Admission memory admission) internal {
        Members.Admission[] memory admissions = new Members.Admission[](1);
        admissions[0] = admission;
        vm.prank(OPERATOR);
        registry.admit(admissions);
    }

    function setStanding(uint24 member, Members.Status status, uint56 credit) internal {
        vm.prank(OPERATOR);
        registry.setStanding(member, status, credit);
    }

    function setMandate(uint24 member, Mandate memory mandate) internal {
        vm.prank(wallet(member));
        registry.setMandate(mandate);
    }

    function publish(Tariffs.Tariff memory tariff) internal {
        vm.prank(OPERATOR);
        registry.publishTariff(tariff);
    }

    function deposit(uint24 member, int256 micros) internal {
        token.mint(address(this), uint256(micros) * unitsPerMicro);
        ledger.deposit(member, uint256(micros));
    }

    function fundReserve(int256 micros) internal {
        token.mint(address(this), uint256(micros) * unitsPerMicro);
        ledger.fundReserve(uint256(micros));
    }

    function collect(int256 micros) internal {
        vm.prank(OPERATOR);
        ledger.collect(OPERATOR, uint256(micros));
    }

    function giveNotice(uint24 member, int256 micros) internal {
        vm.prank(wallet(member));
        ledger.requestWithdrawal(uint256(micros));
    }

    function withdraw(uint24 member) internal {
        vm.prank(wallet(member));
        ledger.withdraw(wallet(member));
    }

    /// @dev Asks for the whole balance, waits, and gives what arrived.
    function cashOut(uint24 member) internal returns (int256 micros) {
        int256 before = microsAt(wallet(member));
        giveNotice(member, balanceOf(member));
        vm.warp(block.timestamp + NOTICE);
        withdraw(member);
        return microsAt(wallet(member)) - before;
    }

    function balanceOf(uint24 member) internal view returns (int256 micros) {
        return ledger.balanceOf(member);
    }

    function codeOf(string memory name) internal view returns (bytes memory) {
        return vm.getCode(string.concat(name, ".sol:", name));
    }

    /// @dev The quorum's signatures on the next correction of a tariff.
    function correction(Tariffs.Tariff memory tariff) internal view returns (Endorsement[] memory) {
        bytes memory message = abi.encode(
            keccak256("TariffCorrection(uint24 day,uint32 replaces,bytes32 tariffHash)"),
            tariff.day,
            registry.correctionsOf(tariff.day),
            keccak256(abi.encode(tariff))
        );
        return endorse(typedDigest(address(registry), message), 3);
    }

    /// @dev The quorum's signatures on the next recovery of a member's wallet.
    function recovery(
        uint24 member,
        address newWallet
    ) internal view returns (Endorsement[] memory) {
        (, , uint32 attempt, ) = registry.recoveries(member);
        bytes32 typeHash = keccak256("Recovery(uint24 member,address wallet,uint32 attempt)");
        bytes memory message = abi.encode(typeHash, member, newWallet, attempt);
        return endorse(typedDigest(address(registry), message), 3);
    }

    function lockedOf(uint24 member) internal view returns (int256) {
        return int256(exchange.lockedOf(member));
    }

    function reserve() internal view returns (int256 micros) {
        (, , micros, ) = ledger.sums();
    }

    function microsAt(address holder) internal view returns (int256) {
        return int256(token.balanceOf(holder) / unitsPerMicro);
    }

    /// @dev Promise 1.
    function assertSolvent() internal view {
        (int256 total, int256 claims) = (reserve(), ledger.collectable());
        for (uint24 member = 1; member <= MEMBERS; ++member) {
            total += balanceOf(member);
            claims += ledger.withdrawableOf(member);
        }
        vm.assertEq(total, microsAt(address(ledger)));
        vm.assertLe(claims, microsAt(address(ledger)));
    }

    function application(
        address applicant,
        uint256 key,
        Mandate memory mandate
    ) internal view returns (Members.Admission memory) {
        bytes32 typeHash = keccak256(
            "Application(address wallet,address orchestrator,address meterKey,uint32 maxSlotWh,int32 maxBidMicros,int32 minOfferMicros)"
        );
        bytes32 digest = typedDigest(address(registry), abi.encode(typeHash, applicant, mandate));
        return Members.Admission(applicant, mandate, signBy(key, digest), 0);
    }

    /// @dev By the orchestrators of the first `count` members, in ascending order of address.
    function endorse(
        bytes32 digest,
        uint24 count
    ) internal pure returns (Endorsement[] memory all) {
        all = new Endorsement[](count);
        for (uint24 member = 1; member <= count; ++member) {
            uint256 place = member - 1;
            for (
                ;
                place > 0 && orchestrator(all[place - 1].member) > orchestrator(member);
                --place
            ) {
                all[place] = all[place - 1];
            }
            all[place] = endorsement(digest, member, orchestratorKey(member));
        }
    }

    function endorsement(
        bytes32 digest,
        uint24 member,
        uint256 key
    ) internal pure returns (Endorsement memory) {
        (bytes32 r, bytes32 vs) = vm.signCompact(key, digest);
        return Endorsement(member, r, vs);
    }

    function charter() internal pure returns (Charter memory) {
        return Charter(OPERATOR, 2, 3, FEE_CAP, NOTICE, PAGE_SIZE, "{}");
    }

    function safeguards() internal pure returns (Safeguards memory) {
        return Safeguards(Money.Token, uint32(PRICE_CAP), CAPACITY, WINDOW, RECOVERY_DELAY);
    }

    function tariffOf(
        uint24 day,
        Trading trading
    ) internal pure returns (Tariffs.Tariff memory tariff) {
        (tariff.day, tariff.start, tariff.slotSeconds) = (day, uint40(day) * 1 days, 1 hours);
        (tariff.trading, tariff.tradeFeeMicros) = (trading, TRADE_FEE);
        (tariff.importMicros, tariff.exportMicros) = (flat(SLOTS, IMPORT), flat(SLOTS, EXPORT));
        tariff.exportMicros[GLUT] = -EXPORT;
    }

    function flat(uint256 slots, int32 price) internal pure returns (int32[] memory prices) {
        prices = new int32[](slots);
        for (uint256 slot = 0; slot < slots; ++slot) prices[slot] = price;
    }

    function mandateOf(uint24 member) internal pure returns (Mandate memory) {
        return
            Mandate(
                orchestrator(member),
                vm.addr(meterKey(member)),
                Limits(MAX_WH, MAX_BID, MIN_OFFER)
            );
    }

    function wallet(uint24 member) internal pure returns (address) {
        return vm.addr(walletKey(member));
    }

    function orchestrator(uint24 member) internal pure returns (address) {
        return vm.addr(orchestratorKey(member));
    }

    function walletKey(uint24 member) internal pure returns (uint256) {
        return 0x1000 + member;
    }

    function orchestratorKey(uint24 member) internal pure returns (uint256) {
        return 0x2000 + member;
    }

    function meterKey(uint24 member) internal pure returns (uint256) {
        return 0x3000 + member;
    }
}
