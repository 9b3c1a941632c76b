import { expect } from "chai";
import { dataLength, keccak256 } from "ethers";
import { KNOWN_CODE } from "../../server/audit/check-code.ts";
import { Commonwatt__factory } from "../../server/client/contracts/bindings.ts";

describe("the build of the contracts", () => {
  it("is a release that the audit knows", () => {
    const { bytecode } = Commonwatt__factory;
    const build = { bytes: dataLength(bytecode), hash: keccak256(bytecode) };
    expect(KNOWN_CODE, `KNOWN_CODE needs ${JSON.stringify(build)}`).to.deep.include(build);
  });
});
