import { expect } from "chai";
import { requireWallets } from "../../server/members/check-keys.ts";
import { developmentKeyring } from "../../server/network/keys/keyring.ts";
import { oracleFor, workedExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";

const keysFrom = (digit, more) => async (network) => ({
  ...developmentKeyring(`0x${digit.repeat(64)}`, network),
  ...more,
});
const outcomeOf = (opening) =>
  opening.then(
    ({ oracle }) => oracle.close().then(() => "opened"),
    ({ message }) => message,
  );

describe("--keys", () => {
  it("is refused on a state folder that has keys of its own, which stays usable", async () => {
    const [folder, state] = [workedExample(), scratchFolder()];
    const open = (keyring) => outcomeOf(oracleFor(folder, { state, keyring }));
    await open();
    expect(await open(keysFrom("1"))).to.include("started without --keys");
    expect(await open()).to.equal("opened");
  });

  it("says how to add members' wallets, works once they are there, and then takes no others", async () => {
    const [folder, state] = [workedExample(), scratchFolder()];
    const keyring = keysFrom("1", { wallet: () => undefined });
    const { oracle, warnings } = await oracleFor(folder, { state, keyring });
    expect(() => requireWallets(oracle)).to.throw(/no wallet for seller.*keys FOLDER --members/);
    expect(warnings).to.have.length(1);
    await oracle.close();
    const open = (keys) => outcomeOf(oracleFor(folder, { state, keyring: keys }));
    expect(await open(keysFrom("1"))).to.equal("opened");
    expect(await open(keysFrom("2"))).to.include("started with other keys");
  });
});
