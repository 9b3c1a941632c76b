import { expect } from "chai";
import { Acceleration } from "../../../server/mechanisms/markets/equilibrium/acceleration.ts";
import { startTrail } from "../../../server/mechanisms/markets/equilibrium/stiffness.ts";

/** The last line's intercept, for one member at a stiffness of one. A round is [anchor, answer]. */
function interceptAfter(rounds) {
  const [acceleration, trail] = [new Acceleration(), startTrail(1, 1)];
  const intercept = new Float64Array(1);
  trail.stiffness.fill(1);
  trail.responsive.fill(1);
  for (const [anchor, net] of rounds) {
    trail.quoted.net[0] = anchor;
    trail.answered.net[0] = net;
    trail.answered.value[0] = net - anchor;
    acceleration.drawLines(trail, intercept, new Float64Array(1));
  }
  return intercept[0];
}

describe("the acceleration of the price rounds", () => {
  it("goes to where answer and anchor would meet", () => {
    // The answer is 2 + anchor/2, which equals the anchor at 4. The last round alone gives 3.7.
    expect(interceptAfter([[2, 3]])).to.be.closeTo(3.7, 1e-12);
    expect(
      interceptAfter([
        [0, 2],
        [2, 3],
      ]),
    ).to.be.closeTo(4, 0.02);
  });

  it("keeps to the last round if that has no gap", () => {
    expect(
      interceptAfter([
        [0, 2],
        [4, 4],
      ]),
    ).to.equal(4);
    expect(
      interceptAfter([
        [4, 4],
        [4, 4],
      ]),
    ).to.equal(4);
  });
});
