import { expect } from "chai";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../server/core/errors.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { StateFolder } from "../../server/state/state-folder.ts";
import { workedExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";

describe("a state folder", () => {
  let community;
  before(async () => (community = await loadCommunity(workedExample())));
  function open(folder, url = "http://127.0.0.1:1") {
    const state = new StateFolder(folder, community, {
      simulation: null,
      rpc: { chainId: 31337, url },
    });
    state.close();
    return state;
  }

  it("is not started anew if it has evidence and has lost state.json", () => {
    const folder = scratchFolder();
    mkdirSync(join(folder, "evidence"));
    expect(() => open(folder)).to.throw(InputError, "no state.json");
  });

  it("is refused if its address is damaged", () => {
    const folder = scratchFolder();
    open(folder).update({ deployment: { address: "0x12", testToken: true, confirmed: true } });
    expect(() => open(folder)).to.throw(InputError, "damaged");
  });

  it("follows a local node to another port", () => {
    const folder = scratchFolder();
    open(folder);
    expect(open(folder, "http://127.0.0.1:2").manifest.rpc.url).to.equal("http://127.0.0.1:2");
  });
});
