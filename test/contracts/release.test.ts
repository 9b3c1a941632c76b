import { expect } from "chai";
import { dataLength, Interface, keccak256 } from "ethers";
import { KNOWN_CODE } from "../../server/audit/check-code.ts";
import * as built from "../../server/client/contracts/bindings.ts";
import * as v1 from "../../server/client/contracts/v1/abi.ts";
import { CREATION_CODE_V1 } from "../../server/client/contracts/v1/creation-code.ts";

const entryFor = (code, parts) => ({
  bytes: dataLength(code),
  hash: keccak256(code),
  parts: parts.map(({ bytecode }) => keccak256(bytecode)),
});

describe("the build of the contracts", () => {
  const parts = [built.Registry__factory, built.Exchange__factory, built.Ledger__factory];

  it("is a release that the audit knows, as is version 1", () => {
    const build = entryFor(built.Commonwatt__factory.bytecode, parts);
    expect(KNOWN_CODE, `KNOWN_CODE needs ${JSON.stringify(build)}`).to.deep.include(build);
    expect(KNOWN_CODE[0]).to.eql(entryFor(CREATION_CODE_V1, []));
  });

  it("keeps the functions and events of version 1, but for those between the contracts", () => {
    const released = [v1.COMMONWATT_V1, v1.REGISTRY_V1, v1.EXCHANGE_V1, v1.LEDGER_V1];
    const shapes = (abi) =>
      new Interface(abi).format(true).filter((line) => /^(function|event) /.test(line));
    const lost = [built.Commonwatt__factory, ...parts].flatMap(({ abi }, index) =>
      shapes(released[index]).filter((shape) => !shapes(abi).includes(shape)),
    );
    expect(lost.map((shape) => /\w+(?=\()/.exec(shape)[0])).to.have.members([
      "noteMandate",
      "noteMeterKey",
      "noteStanding",
    ]);
  });
});
