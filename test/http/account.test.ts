import { expect } from "chai";
import fc from "fast-check";
import { flowsIn } from "../../server/core/flows.ts";
import { noonFile, workedExample } from "../support/communities.ts";
import { seconds, serviceFor, signedOrder, walletIn } from "../support/service.ts";

// The worked example, without 29 May and without anything after 1 June. It is now 5 June.
describe("a member's account", function () {
  this.bail(true);
  let service, api, operator, seller, large, now;
  const moveTo = (time) => {
    now = seconds(time);
    return service.pass();
  };
  const upload = async (member, day, reading) => {
    await operator.ok("uploadMeterFile", { member, name: "new.csv", body: noonFile(day, reading) });
    await service.pass();
  };

  before(async () => {
    now = seconds("2025-06-05T08:00+02:00");
    const byHand = { limits: { maxSlotKwh: 0 } };
    const folder = workedExample({
      days: ["2025-05-28", "2025-05-30", "2025-05-31", "2025-06-01"],
      market: "equilibrium",
      members: { seller: byHand, small: byHand, large: byHand },
    });
    service = await serviceFor(folder, { wall: () => now });
    api = service.api;
    [operator, seller, large] = await Promise.all(
      ["operator", "wallet/seller", "wallet/large"].map((role) =>
        api.as(walletIn(service.state, role)),
      ),
    );
  });
  after(() => service.close());

  it("has the operator and the health check say that whole days are missing", async () => {
    const { missingReadings, blankDays } = await operator.ok("overview");
    expect(blankDays).to.eql([
      { first: "2025-06-02", last: "2025-06-04" },
      { first: "2025-05-29", last: "2025-05-29" },
    ]);
    expect(
      missingReadings.map(({ days, slots, first, last }) => [days, slots, first, last]),
    ).to.eql(Array(3).fill([4, 96, "2025-05-29", "2025-06-04"]));
    expect(await api.ok("health")).to.deep.include({
      status: "degraded",
      readingsOverdueSince: "2025-06-02",
      failing: [],
    });
  });

  it("adds up energy, cost and saving by day and by month", async () => {
    const year = { member: 3, from: "2025-01-01", to: "2025-12-31" };
    const { total, items } = await large.ok("usage", { ...year, by: "month" });
    // Each day, 3 kWh at 0.30 would cost 0.90, and with half of them from the seller cost 0.766667.
    expect(items.map(({ from, to, days, bill }) => [from, to, days, bill])).to.eql([
      ["2025-06-01", "2025-06-01", 1, "0.766667"],
      ["2025-05-28", "2025-05-31", 3, "2.300001"],
    ]);
    expect(total).to.include({
      fromNeighboursWh: 6000,
      fromGridWh: 6000,
      toGridWh: 0,
      provisionalDays: 0,
    });
    expect(total).to.include({ bill: "3.066668", gridOnly: "3.600000", saving: "0.533332" });
    expect((await large.ok("usage", year)).items).to.have.length(4);
    expect(await large.ok("usage", { ...year, to: "2025-02-01" })).to.eql({
      total: null,
      items: [],
    });
    expect(await large.refusal("usage", { ...year, from: "2024-12-30" })).to.match(
      /^400.*366 days/,
    );
  });

  it("calls a bill provisional until the neighbours' readings are in too", async () => {
    const day = "2025-06-03";
    const seen = async () => [
      (await large.ok("memberDay", { member: 3, day })).bill.neighboursAwaited,
      (await large.ok("bills", { member: 3 })).items[0].neighboursAwaited,
      (await large.ok("billedDays", { member: 3 })).items[0].provisional,
      (await large.ok("entries", { member: 3 })).items.find((each) => each.day === day).provisional,
      (await large.ok("usage", { member: 3, from: day, to: day })).total,
    ];
    await upload(3, day, "3,0");
    const alone = await seen();
    expect(alone.slice(0, 4)).to.eql([2, 2, true, true]);
    expect(alone[4]).to.include({ provisionalDays: 1, bill: "0.900000" });
    // Only yesterday is blank now, and its readings may still be on their way.
    expect(await api.ok("health")).to.include({ status: "ok", readingsOverdueSince: null });

    await upload(1, day, "0,2");
    await upload(2, day, "1,0");
    const together = await seen();
    expect(together.slice(0, 4)).to.eql([0, 0, false, false]);
    expect(together[4]).to.include({ provisionalDays: 0, bill: "0.766667" });
  });

  it("lists payments and bills by date, and they add up to the balance", async () => {
    const entries = await seller.all("entries", { member: 1, limit: 2 });
    const days = entries.map(({ day }) => day);
    expect(days).to.eql(days.toSorted().reverse());
    expect(entries.filter(({ kind }) => kind === "bill").map(({ change }) => change)).to.eql(
      Array(5).fill("0.433334"),
    );
    const micros = (money) => BigInt(money.replace(".", ""));
    const { balance } = await api.ok("member", { member: 1 });
    expect(entries.reduce((all, { change }) => all + micros(change), 0n)).to.equal(micros(balance));
    const payments = await seller.all("entries", { member: 1, bills: false });
    expect(payments).to.eql(entries.filter(({ kind }) => kind !== "bill"));
    expect(payments.map(({ kind, day }) => `${kind} ${day}`)).to.eql(["deposit 2025-05-28"]);
  });

  it("forecasts a member's day, and says what they have ordered for it", async () => {
    const day = "2025-06-06";
    const { addresses } = await api.ok("community");
    const order = (id, member, side, limitMicros) => {
      const legs = [{ slot: 12, side, wh: 3000, limitMicros }];
      const body = signedOrder(walletIn(service.state, `wallet/${id}`), addresses, {
        day,
        member,
        nonce: 1,
        legs,
      });
      return api.ok("placeOrder", { body });
    };
    await order("seller", 1, "offer", 150_000);
    await order("large", 3, "bid", 250_000);
    const atNoon = (wh) => Array(24).fill(0).with(12, wh);
    const expected = { day, netWh: atNoon(-2000), sellingWh: atNoon(3000), buyingWh: atNoon(0) };
    expect(await seller.ok("forecast", { member: 1, day })).to.eql(expected);
    await moveTo("2025-06-05T13:00+02:00");
    expect(await seller.ok("forecast", { member: 1, day })).to.eql(expected);
    expect(await seller.refusal("forecast", { member: 1, day: "2025-06-01" })).to.match(
      /^400.*is over/,
    );
  });

  it("counts only what the meter drew, after a sale that was not delivered", async () => {
    const day = "2025-06-06";
    await moveTo("2025-06-07T08:00+02:00");
    for (const [index, reading] of ["1,0", "1,0", "3,0"].entries()) {
      await upload(index + 1, day, reading);
    }
    const { bill } = await seller.ok("memberDay", { member: 1, day });
    expect(bill.items.fromGrid.wh, "billed").to.equal(4000);
    const { total } = await seller.ok("usage", { member: 1, from: day, to: day });
    expect(total).to.include({
      fromGridWh: 1000,
      fromNeighboursWh: 0,
      toNeighboursWh: 0,
      toGridWh: 0,
    });
  });
});

describe("the flows through a meter", () => {
  it("add up to its reading, whatever was traded and shared", () => {
    const wh = fc.integer({ min: -5000, max: 5000 });
    fc.assert(
      fc.property(wh, wh, wh, (net, traded, shared) => {
        const flows = flowsIn(net, traded, shared);
        expect(Math.min(...Object.values(flows))).to.be.at.least(0);
        expect(flows.fromNeighbours + flows.fromGrid).to.equal(net > 0 ? net : 0);
        expect(flows.toNeighbours + flows.toGrid).to.equal(net < 0 ? -net : 0);
      }),
    );
  });

  it("keep apart what was traded and did not flow", () => {
    expect(flowsIn(-1000, -3000, 0)).to.include({
      toNeighbours: 1000,
      fromGrid: 0,
      undelivered: 2000,
    });
    expect(flowsIn(500, 2000, -300)).to.include({ fromNeighbours: 500, toGrid: 0, unused: 1500 });
  });
});
