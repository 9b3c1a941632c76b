import { expect } from "chai";
import fc from "fast-check";
import { sum } from "../../../server/core/units.ts";
import { shareStorage } from "../../../server/mechanisms/storage/shared-storage.ts";

const battery = { capacityKwh: 2, powerKw: 4, chargeEfficiency: 0.9, dischargeEfficiency: 0.8 };
const ideal = { capacityKwh: 10, powerKw: 1, chargeEfficiency: 1, dischargeEfficiency: 1 };

const SLOTS = 12;
const efficiency = fc.integer({ min: 50, max: 100 }).map((percent) => percent / 100);
const anyMember = fc.record({
  battery: fc.option(
    fc.record({
      capacityKwh: fc.integer({ min: 1, max: 10 }),
      powerKw: fc.integer({ min: 1, max: 5 }),
      chargeEfficiency: efficiency,
      dischargeEfficiency: efficiency,
    }),
    { nil: undefined, freq: 3 },
  ),
  netWh: fc.array(fc.option(fc.integer({ min: -6000, max: 6000 }), { freq: 10 }), {
    minLength: SLOTS,
    maxLength: SLOTS,
  }),
});
const anyCluster = fc.array(anyMember, { minLength: 1, maxLength: 5 });

describe("shared storage", () => {
  it("loses energy on the way in and on the way out", () => {
    // 1,000 Wh store as 900. Drawing 400 takes 500, and the other 400 deliver 320.
    const [account] = shareStorage([{ battery, netWh: [-1000, 400, 1000] }], 60);
    expect(account).to.deep.equal({
      changeWh: [1000, -400, -320],
      chargedWh: 1000,
      drawnWh: 720,
      lostWh: 280,
      shareWh: 0,
    });
  });

  it("lends a neighbour's room, but not their energy", () => {
    const members = [{ battery: ideal, netWh: [0, 500] }, { netWh: [-800, 300] }];
    const [owner, neighbour] = shareStorage(members, 60);
    expect(owner.changeWh).to.deep.equal([0, 0]);
    expect(neighbour).to.deep.include({ changeWh: [800, -300], shareWh: 500 });
  });

  it("splits the power of a slot pro rata", () => {
    const accounts = shareStorage([{ battery: ideal, netWh: [-400] }, { netWh: [-600] }], 30);
    expect(accounts.map((account) => account.chargedWh)).to.deep.equal([200, 300]);
  });

  it("forms clusters of five unless told otherwise", () => {
    const members = [{ battery: ideal, netWh: [0] }, ...Array(6).fill({ netWh: [-10] })];
    const charged = (size) => shareStorage(members, 60, size).map((account) => account.chargedWh);
    expect(charged(undefined)).to.deep.equal([0, 10, 10, 10, 10, 0, 0]);
    expect(charged(2)).to.deep.equal([0, 10, 0, 0, 0, 0, 0]);
    expect(() => charged(0)).to.throw("whole number of members");
  });

  it("conserves each member's energy less its losses", () => {
    fc.assert(
      fc.property(anyCluster, (members) => {
        shareStorage(members, 60).forEach(({ changeWh, chargedWh, drawnWh, lostWh, shareWh }) => {
          expect(sum(changeWh)).to.equal(shareWh + lostWh);
          expect(sum(changeWh)).to.equal(chargedWh - drawnWh);
          expect(lostWh).to.be.within(0, chargedWh);
          expect(changeWh.every(Number.isInteger)).to.be.true;
        });
      }),
    );
  });

  it("stays within capacity, power and each member's own surplus or deficit in every slot", () => {
    fc.assert(
      fc.property(anyCluster, (members) => {
        const capacityWh = 1000 * sum(members.map(({ battery }) => battery?.capacityKwh ?? 0));
        const slotWh = 500 * sum(members.map(({ battery }) => battery?.powerKw ?? 0));
        const wholeDay = shareStorage(members, 30);
        let sharesWh = members.map(() => 0);
        for (let slot = 0; slot < SLOTS; slot++) {
          const inSlot = members.map(({ battery, netWh }, member) => {
            return { battery, netWh: [netWh[slot]], shareWh: sharesWh[member] };
          });
          const accounts = shareStorage(inSlot, 30);
          sharesWh = accounts.map((account) => account.shareWh);
          expect(Math.min(...sharesWh)).to.be.at.least(0);
          expect(sum(sharesWh)).to.be.at.most(capacityWh);
          expect(sum(accounts.map((account) => account.chargedWh))).to.be.at.most(slotWh);
          expect(sum(accounts.map((account) => account.drawnWh))).to.be.at.most(slotWh);
          accounts.forEach(({ changeWh: [change] }, member) => {
            const net = members[member].netWh[slot] ?? 0;
            expect(net + change).to.be.within(Math.min(0, net), Math.max(0, net));
            expect(change).to.equal(wholeDay[member].changeWh[slot]);
          });
        }
      }),
    );
  });

  it("does not favour a place in the cluster", () => {
    fc.assert(
      fc.property(anyCluster, (members) => {
        const reversed = shareStorage(members.toReversed(), 60).reverse();
        expect(reversed).to.deep.equal(shareStorage(members, 60));
      }),
    );
  });
});
