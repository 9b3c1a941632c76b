import { expect } from "chai";
import fc from "fast-check";
import { modelUnder } from "../../../server/client/day-model.ts";
import { simulateBatteries } from "../../../server/community/simulate-batteries.ts";
import { sum, sumMoney } from "../../../server/core/units.ts";
import { billDay } from "../../../server/mechanisms/sharing/bill-day.ts";
import { flatTariff } from "../../support/books.ts";
import { communityFrom, randomSettings } from "../../support/control.ts";
import { shapleyBills } from "../../support/enumeration.ts";

const rules = { sharing: "shapley", market: "none", settings: {}, control: "coordinated" };
const terms = { slots: 1, importMicros: [300_000], exportMicros: [100_000] };

/** Bills one slot. Each member is their reading, then perhaps a difference and a price. */
async function billSlot(members, { tariff = flatTariff(terms), positions = new Map() } = {}) {
  const model = modelUnder({ tariff, rules, positions });
  const readings = members.map(([net, difference, price = null], at) => ({
    member: at + 1,
    netWh: [net],
    ...(difference && { control: { differenceWh: [difference], priceMicros: [price] } }),
  }));
  const signed = readings.map((each) => model.totals(each).ceilingMicros);
  return { ...(await model.bill(readings, { billDay })), signed };
}

describe("the bill of a controlled slot", () => {
  it("is the baseline, the difference at the price, and the rebate", async () => {
    // The battery covers 3 kWh that would have cost 0.90, and is paid 0.60. The rest is split 1 : 2.
    const { bills, supplierMicros } = await billSlot([[-2000, -3000, 200_000], [2000]]);
    expect(bills).to.eql([300_000n - 600_000n - 100_000n, 600_000n - 200_000n]);
    expect(supplierMicros).to.equal(0n);
  });

  it("keeps the price where the meter is a little off what the device saw", async () => {
    const { bills } = await billSlot([[-2000, -2000, 200_000], [2050]]);
    expect(bills).to.eql([-400_000n, 615_000n - 200_000n]);
  });

  it("takes the tariff for the price where the meters show a clear import", async () => {
    const { bills } = await billSlot([[-1000, -1000, 100_000], [4000]]);
    expect(bills).to.eql([-300_000n, 1_200_000n]);
  });

  it("follows the median of the prices heard, so one liar in three moves nothing", async () => {
    const honest = [-1000, -1000, 200_000];
    const lied = await billSlot([honest, honest, [-1000, -1000, 2e9], [3000]]);
    expect(lied.bills).to.eql([-200_000n, -200_000n, -200_000n, 600_000n]);
  });

  it("does not trade again what was bought ahead for the battery", async () => {
    const positions = new Map([
      [1, { netWh: [2000] }],
      [2, { netWh: [-2000] }],
    ]);
    expect((await billSlot([[2000, 2000, 200_000], [-2000]], { positions })).bills).to.eql([
      0n,
      0n,
    ]);
  });

  it("covers the supplier and keeps every signed ceiling, whatever is claimed", async () => {
    const energy = fc.integer({ min: -4000, max: 4000 });
    const price = fc.integer({ min: -200_000, max: 500_000 });
    const member = fc.tuple(fc.option(energy, { freq: 9 }), fc.option(energy), fc.option(price));
    const members = fc.array(member, { minLength: 1, maxLength: 5 });
    const offBalance = fc.option(fc.integer({ min: -300, max: 300 }));
    const check = async (claims, off, buy, sell) => {
      const netWh = () => claims.map(([net]) => net ?? 0);
      if (off !== null) claims = [...claims, [off - sum(netWh())]];
      const tariff = flatTariff({ slots: 1, importMicros: [buy], exportMicros: [sell] });
      const { bills, signed, supplierMicros } = await billSlot(claims, { tariff });
      const plain = (wh) => (wh * (wh > 0 ? buy : sell)) / 1000;
      const owed = buy > sell ? plain(sum(netWh())) : sum(netWh().map(plain));
      expect(Number(supplierMicros)).to.be.within(owed - 1e-6, owed + 1);
      expect(sumMoney(bills)).to.equal(supplierMicros);
      bills.forEach((bill, at) => expect(bill <= signed[at], `member ${at}`).to.be.true);
    };
    await fc.assert(fc.asyncProperty(members, offBalance, price, price, check), { numRuns: 500 });
  });

  it("never costs a member without a battery more than their share of the baselines", async () => {
    const check = async (seed) => {
      const settings = randomSettings(seed);
      const { community } = await simulateBatteries(
        communityFrom(settings),
        "coordinated",
        settings.days,
      );
      const day = settings.days[1];
      const whole = community.tariffOn(day);
      for (let slot = 0; slot < whole.slots; slot++) {
        const [buy, sell] = [whole.importMicros[slot], whole.exportMicros[slot]];
        const tariff = { ...whole, slots: 1, importMicros: [buy], exportMicros: [sell] };
        const claims = community.members.map((member) => {
          const { netWh, control } = member.readingsOn(day);
          return [netWh[slot], control.differenceWh[slot], control.priceMicros[slot]];
        });
        const baselines = claims.map(([net, difference]) => [net === null ? 0 : net - difference]);
        const { bills } = await billSlot(claims, { tariff });
        expect(Number(bills[0])).to.be.at.most(shapleyBills(tariff, baselines)[0] + 1);
      }
    };
    await fc.assert(fc.asyncProperty(fc.nat(1e6), check), { numRuns: 12, endOnFailure: true });
  });
});
