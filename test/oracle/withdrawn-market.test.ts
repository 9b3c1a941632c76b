import { expect } from "chai";
import { digestOf, orderMessage } from "../../server/client/contracts/typed-data.ts";
import { publishTariff } from "../../server/oracle/publish-tariff.ts";
import { relayOrders } from "../../server/oracle/relay-orders.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { auditOf, oracleFor, workedExample } from "../support/communities.ts";
import { contractsOf } from "../support/contracts.ts";

describe("a day whose market is withdrawn after an order was placed", () => {
  it("settles without trades, and releases what the order locked", async () => {
    const { oracle, days, warnings } = await oracleFor(workedExample({ market: "auction" }));
    const { community, client, keyring, operator } = oracle;
    const book = { day: days[0], gate: "day-ahead" };
    const tariff = community.tariffOn(book.day);
    await oracle.network.advanceTo(tariff.start - 86_400);
    await publishTariff(oracle, book.day);
    const legs = [{ slot: 12, side: "bid", wh: 1000, limitMicros: 200_000 }];
    const order = { member: 2, nonce: 1, legs };
    const digest = digestOf(orderMessage(client.deployment, { ...book, ...order }));
    await relayOrders(oracle, book, [
      { ...order, signature: keyring.wallet("small").sign(digest) },
    ]);
    expect(await contractsOf(client).exchange.lockedOf(2)).to.be.above(0n);

    const closed = [tariff, { sharing: "shapley", market: "none", settings: {} }];
    await operator.send(client.calls.publishTariff(...closed));
    expect(await runDays(oracle, days)).to.eql(days);
    expect(warnings).to.include(
      "2025-06-02: nothing is traded day-ahead: its market was withdrawn",
    );
    expect(await contractsOf(client).exchange.lockedOf(2)).to.equal(0n);
    expect((await auditOf(oracle).finally(oracle.close)).faults).to.eql([]);
  });
});
