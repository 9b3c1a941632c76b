import { expect } from "chai";
import { rememberLast } from "../../server/workers/remember-last.ts";

describe("remembering the last result", () => {
  it("works once for equal inputs, and again when any part of them differs", async () => {
    let runs = 0;
    const doubled = rememberLast(async ({ wh }) => (runs++, wh.map((each) => 2 * each)));
    const input = { wh: [1, 2] };
    (await doubled(input)).push(9);
    expect([await doubled({ wh: [1, 2] }), runs]).to.eql([[2, 4], 1]);
    input.wh[1] = 3;
    expect([await doubled(input), runs]).to.eql([[2, 6], 2]);
  });

  it("lets a second caller wait for work that has begun", async () => {
    let runs = 0;
    const doubled = rememberLast(async (wh) => (runs++, 2 * wh));
    expect([await Promise.all([doubled(3), doubled(3)]), runs]).to.eql([[6, 6], 1]);
  });

  it("does not remember a failure", async () => {
    const answers = [() => Promise.reject(new Error("no thread")), () => Promise.resolve(1)];
    const ask = rememberLast(() => answers.shift()());
    expect(await ask().catch(({ message }) => message)).to.equal("no thread");
    expect(await ask()).to.equal(1);
  });
});
