import { expect } from "chai";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../server/core/errors.ts";
import { readEquilibriumCase } from "../../server/community/equilibrium-case.ts";
import { openFile } from "../../server/meters/source-file.ts";
import { commonwatt } from "../support/cli.ts";
import { scratchFolder } from "../support/scratch.ts";

/** The loads 5·(0.5 − p) and 5·(0.7 − p) add up to the 4 kWh generated at p = 0.2. */
function caseFile({ buyer, ...terms } = {}) {
  const member = (beta, kwh) => ({
    beta: [beta],
    zeta: 0.1,
    minLoad: [0],
    maxLoad: [9],
    generation: [kwh],
  });
  const content = {
    gridBase: [0.3],
    gridSlope: [0],
    feedIn: [0.1],
    gridEfficiency: 1,
    peerEfficiency: 1,
    members: [member(0.5, 4), { ...member(0.7, 0), ...buyer }],
    ...terms,
  };
  const path = join(scratchFolder(), "case.json");
  writeFileSync(path, JSON.stringify(content, null, 1));
  return path;
}

describe("commonwatt equilibrium", () => {
  it("prints the equilibrium as JSON, whatever the case expects", async () => {
    const { status, stdout } = await commonwatt([
      "equilibrium",
      caseFile({ expected: { price: [9] } }),
      "--json",
    ]);
    const { potential, price, gridLoad, load, rounds, certificate } = JSON.parse(stdout);
    const figures = [
      potential,
      price,
      gridLoad,
      load,
      certificate.maxGain,
      certificate.maxImbalance,
    ];
    expect(status).to.equal(0);
    expect(figures.flat(2).map((figure) => Number(figure.toFixed(4)))).to.eql([
      1.65, 0.2, 0, 1.5, 2.5, 0, 0,
    ]);
    expect(rounds).to.be.within(2, 30);
  });

  it("exits 2 on an infeasible case, with the line, the member and the constraint", async () => {
    const { status, stdout, stderr } = await commonwatt([
      "equilibrium",
      caseFile({ buyer: { minLoad: [10] } }),
      "--json",
    ]);
    expect([status, stdout]).to.eql([2, ""]);
    expect(stderr).to.match(
      /case\.json.*35.*members\[1\] is infeasible: minLoad 10 is above maxLoad 9 in slot 0/,
    );
  });

  it("exits 3 with no prices when it does not converge", async () => {
    const { status, stdout, stderr } = await commonwatt([
      "equilibrium",
      caseFile(),
      "--max-rounds",
      "2",
      "--json",
    ]);
    expect([status, stdout]).to.eql([3, ""]);
    expect(stderr).to.include("did not converge in 2 rounds");
  });

  const battery = {
    capacity: 1,
    initial: 2,
    maxPerSlot: 1,
    chargeEfficiency: 1,
    dischargeEfficiency: 1,
  };
  const deferrable = { energy: 3, from: 0, to: 5, maxPerSlot: 2 };
  const refusals = {
    "member home-02 is infeasible: the battery's initial 2": { buyer: { id: "home-02", battery } },
    "members[1] is infeasible: the deferrable energy 3": { buyer: { deferrable } },
    "members[1] has 2 slots of beta": { buyer: { beta: [1, 1] } },
    "feedIn has 0 slots": { feedIn: [] },
    "slot 0 is unbounded": { feedIn: [0.4] },
    "peerEfficiency needs 2 rows of 2": { peerEfficiency: [[1, 1], [1]] },
    zeta: { buyer: { zeta: -1 } },
    gridSlope: { gridSlop: [0] },
  };
  for (const [words, change] of Object.entries(refusals)) {
    it(`refuses a case with the words "${words}"`, async () => {
      const file = await openFile(caseFile(change));
      expect(() => readEquilibriumCase(file)).to.throw(InputError, words);
    });
  }
});
