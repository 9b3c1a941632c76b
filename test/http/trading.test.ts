import { expect } from "chai";
import { Wallet } from "ethers";
import { cancellationMessage } from "../../server/client/contracts/typed-data.ts";
import { parseDay } from "../../server/core/calendar.ts";
import { parseMoney, sum, sumMoney } from "../../server/core/units.ts";
import { update } from "../../server/http/api/service.ts";
import { auditOf, balancesOf, smallExample, workedExample } from "../support/communities.ts";
import { serviceFor, sign, signedApplication, signedOrder, walletIn } from "../support/service.ts";
import { contractsOf } from "../support/contracts.ts";

const leg = (side, limitMicros, wh = 1000, slot = 12) => ({ slot, side, wh, limitMicros });

describe("relaying orders", () => {
  const DAY = "2025-06-04";
  let service, api, addresses, wallets;
  before(async () => {
    const folder = workedExample({ market: "nearest", members: { large: { creditLimit: 0 } } });
    service = await serviceFor(folder, { demo: true });
    api = service.api;
    ({ addresses } = await api.ok("community"));
    wallets = ["seller", "small", "large"].map((id) => walletIn(service.state, `wallet/${id}`));
  });
  after(() => service.close());

  const nextNonce = async (member) =>
    (await api.ok("wallet", { wallet: wallets[member - 1].address })).nextNonce;
  const order = (member, nonce, changes = {}, wallet = wallets[member - 1]) => ({
    body: signedOrder(wallet, addresses, {
      member,
      nonce,
      day: DAY,
      legs: [leg("bid", 200_000)],
      ...changes,
    }),
  });

  it("answers once the order is on the chain, and a repeat with the same order", async () => {
    const [first, twin] = await Promise.all([1, 2].map(() => api.call("placeOrder", order(1, 1))));
    const again = await api.call("placeOrder", order(1, 1));
    expect([first.status, twin.status, again.status].sort()).to.eql([200, 200, 201]);
    expect([twin.body, again.body]).to.eql([first.body, first.body]);
    expect((await contractsOf(service.live.client).exchange.traders(1)).nonce).to.equal(1n);
    expect(await api.all("orders", { day: DAY })).to.eql([first.body]);
    expect(await api.ok("wallet", { wallet: wallets[0].address })).to.include({
      nextNonce: 2,
      locked: "0.200000",
    });
  });

  it("says in plain words why an order is refused, and uses up no nonce", async () => {
    const refusals = [
      [order(1, 1, { legs: [leg("bid", 210_000)] }), /^409 WrongNonce/],
      [order(2, 5), /^409 WrongNonce/],
      [order(2, 1, {}, wallets[0]), /^409 NotSigned/],
      [
        order(2, 1, { day: "2025-06-03" }),
        /^409 GateClosed: trading for that day closed at 2025-06-02 10:00 UTC/,
      ],
      [order(2, 1, { day: "2025-07-01" }), /^404/],
      [order(2, 1, { legs: [leg("bid", 1, 1, 24)] }), /^400.*from 0 to 23/],
      [order(2, 1, { legs: [leg("bid", 1), leg("offer", 1)] }), /^400.*must ascend/],
      [order(2, 1, { legs: [leg("bid", 1, 0)] }), /^400.*legs\.0\.wh/],
      [order(9, 1, {}, wallets[0]), /^404/],
    ];
    for (const [parts, words] of refusals) {
      expect(await api.refusal("placeOrder", parts)).to.match(words);
    }
    expect(await nextNonce(2)).to.equal(1);
  });

  it("sorts a wallet's orders by nonce, shares transactions, and lets a bad one sink no other", async () => {
    const uncovered = order(3, 1, { legs: [leg("bid", 300_000, 1e9)] });
    const nonces = [8, 3, 5, 2, 7, 6, 4, 1];
    const [bad, ...good] = await Promise.all([
      api.refusal("placeOrder", uncovered),
      ...nonces.map((nonce) => api.ok("placeOrder", order(2, nonce))),
    ]);
    expect(bad).to.match(/^409 OrderNotCovered: open orders would need 300000\.00/);
    expect(good.map(({ nonce }) => nonce)).to.eql(nonces);
    expect(new Set(good.map(({ origin }) => origin.transaction)).size).to.be.below(nonces.length);
    expect([await nextNonce(2), await nextNonce(3)]).to.eql([9, 1]);
  });

  it("cancels on the signature of the order's own wallet", async () => {
    const cancellation = (wallet) => {
      const book = { day: parseDay(DAY), gate: "day-ahead", order: 0 };
      return {
        body: { ...book, day: DAY, signature: sign(wallet, cancellationMessage(addresses, book)) },
      };
    };
    expect(await api.refusal("cancelOrder", cancellation(wallets[1]))).to.match(/^409 NotSigned/);
    const answers = await Promise.all(
      [1, 2].map(() => api.ok("cancelOrder", cancellation(wallets[0]))),
    );
    expect(answers.map(({ status }) => status)).to.eql(["cancelled", "cancelled"]);
    expect((await api.ok("wallet", { wallet: wallets[0].address })).locked).to.equal("0.000000");
    expect((await api.ok("day", { day: DAY })).books[0].bidWh[12]).to.equal(8000);
  });

  it("relays a hundred orders for a member at one gate, and no more", async () => {
    const nonces = Array.from({ length: 93 }, (_, index) => 9 + index);
    const answers = await Promise.all(
      nonces.map((nonce) => order(2, nonce)).map((each) => api.call("placeOrder", each)),
    );
    expect(answers.map(({ status }) => status)).to.eql([...new Array(92).fill(201), 409]);
    expect(answers.at(-1).body.error.code).to.equal("TooManyOrders");
  });

  it("says why even of a batch that went without a trial, and stores only one that failed", async () => {
    const {
      live,
      api: fresh,
      state,
      close,
    } = await serviceFor(workedExample({ market: "nearest" }), { demo: true });
    try {
      const wallet = walletIn(state, "wallet/small");
      const late = Array.from({ length: 12 }, (_, index) => {
        const unsigned = { member: 2, nonce: index + 1, day: "2025-06-03", legs: [leg("bid", 1)] };
        return {
          ...signedOrder(wallet, live.client.deployment, unsigned),
          day: parseDay(unsigned.day),
        };
      });
      const { block } = await fresh.ok("health");
      for (let round = 0; round < 2; round++) {
        const errors = await Promise.all(
          late.map((each) => live.relay.place(each).catch(({ error }) => error)),
        );
        expect(new Set(errors)).to.eql(new Set(["GateClosed"]));
      }
      expect((await fresh.ok("health")).block).to.equal(block + 1);
    } finally {
      await close();
    }
  });

  it("tells those who listen", async () => {
    const { body } = await fetch(`${service.url}/api/events`);
    await api.ok("placeOrder", order(3, 1));
    const events = [];
    for await (const text of body.pipeThrough(new TextDecoderStream())) {
      for (const [, data] of text.matchAll(/^data: (.*)$/gm)) {
        events.push(update.parse(JSON.parse(data)));
      }
      if (events.length > 1 && events.at(-1).block === service.live.client.head.number) break;
    }
    expect(events.at(-1).topics).to.include("orders");
    expect(events.at(-1).days).to.eql([DAY]);
  });
});

for (const market of ["equilibrium", "auction"]) {
  describe(`a demo that trades by ${market}`, () => {
    const DAY = "2025-06-05";
    let service, api, seller, buyer;
    before(async () => {
      service = await serviceFor(await smallExample({ market }), { demo: true });
      api = service.api;
      const community = await api.ok("community");
      expect(community).to.include({ today: "2025-06-04", lastSettled: "2025-06-03" });
      const offered = await api.ok("demoWallets");
      const walletsOf = (role) =>
        offered
          .filter((each) => each.role === role)
          .map(({ privateKey }) => new Wallet(privateKey));
      const operator = await api.as(walletsOf("operator")[0]);
      const join = async (wallet, name, legs) => {
        await api.ok("apply", { body: signedApplication(wallet, community, name) });
        const { member } = await operator.ok("admit", {
          wallet: wallet.address,
          body: { creditLimit: "20" },
        });
        await api.ok("placeOrder", {
          body: signedOrder(wallet, community.addresses, { member, nonce: 1, day: DAY, legs }),
        });
        return { member, client: await api.as(wallet) };
      };
      // At night nobody else has anything to sell.
      seller = await join(walletsOf("guest")[0], "Guest 1", [leg("offer", 90_000, 5000, 2)]);
      buyer = await join(walletsOf("guest")[1], "Guest 2", [leg("bid", 240_000, 1000, 2)]);
      expect(await api.ok("demoNextDay", { body: { days: 2 } })).to.include({ lastSettled: DAY });
    });
    after(() => service.close());

    it("trades the orders of members who joined through it, within their limits", async () => {
      const bought = await api.all("trades", { day: DAY, member: buyer.member });
      expect(sum(bought.map(({ wh }) => wh))).to.equal(1000);
      for (const trade of bought) {
        expect(trade).to.include({ seller: seller.member, buyer: buyer.member, slot: 2 });
        expect(trade.priceMicros).to.be.within(90_000, 240_000);
      }
      const [own] = await api.all("orders", { day: DAY, member: buyer.member });
      expect(own).to.include({ status: "cleared", tradedWh: 1000 });
    });

    it("bills them on generated readings, to the amount that the ledger took", async () => {
      const balances = await balancesOf(service.live.oracle);
      for (const { member, client } of [seller, buyer]) {
        const { items } = await client.ok("bills", { member });
        expect(items.map(({ day, missing }) => [day, missing])).to.eql([
          [DAY, 0],
          ["2025-06-04", 0],
        ]);
        expect(items[0].importWh).to.be.above(1000);
        expect(-sumMoney(items.map(({ bill }) => parseMoney(bill)))).to.equal(balances[member - 1]);
        const posted = (await api.all("dayBills", { day: DAY })).find(
          (each) => each.member === member,
        );
        const own = await client.ok("memberDay", { member, day: DAY });
        expect([own.bill, posted.bill]).to.eql([items[0], items[0].bill]);
        expect(parseMoney(own.bill.bill) <= parseMoney(own.ceiling)).to.equal(true);
        expect(
          own.netWh.map((_, slot) => own.tradedWh[slot] + own.sharedWh[slot] + own.gridWh[slot]),
        ).to.eql(own.netWh);
      }
      expect(await auditOf(service.live.oracle)).to.deep.include({ faults: [], days: 4 });
    });

    it("shows no readings of a day that is not over", async () => {
      const { netWh, ownWh } = await buyer.client.ok("memberDay", {
        member: buyer.member,
        day: "2025-06-06",
      });
      expect([new Set(netWh), ownWh]).to.eql([new Set([null]), null]);
    });

    it("pages through trades across days without a gap or a repeat", async () => {
      const whole = await api.all("trades");
      expect(whole.length).to.equal((await auditOf(service.live.oracle)).checked.trades);
      expect(await api.all("trades", { limit: 17 })).to.eql(whole);
      const own = whole.filter((trade) => trade.seller === 1 || trade.buyer === 1);
      expect(await api.all("trades", { member: 1, limit: 11 })).to.eql(own);
    });

    it("gives each day's state, signers and transactions", async () => {
      const states = (await api.all("days")).map(({ state }) => state);
      expect(states).to.eql(["trading", "under-way", "settled", "settled", "settled", "settled"]);
      const { settlements, books, transactions } = await api.ok("day", { day: DAY });
      expect([settlements[0].signers.length, books[0].clearing.signers.length]).to.eql([3, 3]);
      expect([...new Set(transactions.map(({ kind }) => kind))]).to.eql([
        "tariff",
        "orders",
        "clearing",
        "delivery",
        "settlement",
      ]);
    });
  });
}
