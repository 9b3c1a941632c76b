import { expect } from "chai";
import { getAddress, Wallet } from "ethers";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { SiweMessage } from "siwe";
import { ROUTES } from "../../server/http/api/routes.ts";
import { workedExample } from "../support/communities.ts";
import { Client, seconds, serviceFor, signedApplication, walletIn } from "../support/service.ts";

const DAY = "2025-06-02";
const NAME = `<img src=x onerror="alert(1)">Nº 1`;

/**
 * Deploys a wallet whose ERC-1271 check accepts what `owner` has signed:
 *
 *     return ecrecover(hash, v, r, s) == owner ? 0x1626ba7e : 0
 */
async function deployContractWallet(oracle, owner) {
  const inputs = "600435600052" + "60a43560f81c602052" + "606435604052" + "608435606052";
  const recover = "602060006080600060015afa50";
  const answer = `60005173${owner.slice(2)}14631626ba7e60e01b0260005260206000f3`;
  const code = inputs + recover + answer;
  const data = `0x60${(code.length / 2).toString(16)}8060095f395ff3${code}`;
  const { contractAddress } = await oracle.relayer.send({ data });
  return getAddress(contractAddress);
}

describe("who may see and do what", () => {
  const [auditorWallet, stranger] = [Wallet.createRandom(), Wallet.createRandom()];
  let service, api, seller, small, operator, auditor, outsider;
  before(async () => {
    const folder = workedExample({
      auditors: [auditorWallet.address],
      members: { seller: { name: NAME, location: { x: 17, y: 29 } } },
    });
    service = await serviceFor(folder, { wall: () => seconds("2025-06-03T08:00+02:00") });
    api = service.api;
    const own = ["wallet/seller", "wallet/small", "operator"].map((role) =>
      walletIn(service.state, role),
    );
    [seller, small, operator, auditor, outsider] = await Promise.all(
      [...own, auditorWallet, stranger].map((wallet) => api.as(wallet)),
    );
  });
  after(() => service.close());

  const statuses = (name, parts) =>
    Promise.all(
      [api, outsider, small, seller, auditor, operator].map(
        async (client) => (await client.call(name, parts)).status,
      ),
    );
  const period = { from: DAY, to: DAY };

  it("shows a member's readings, bills and statement to them, auditors and the operator", async () => {
    const expected = [401, 403, 403, 200, 200, 200];
    expect(await statuses("memberDay", { member: 1, day: DAY })).to.eql(expected);
    for (const name of ["bills", "billedDays", "entries"]) {
      expect(await statuses(name, { member: 1 }), name).to.eql(expected);
    }
    expect(await statuses("usage", { member: 1, ...period })).to.eql(expected);
    expect(await statuses("forecast", { member: 1, day: "2025-06-04" })).to.eql(expected);
    expect(await statuses("statement", { member: 1, ...period, format: "csv" })).to.eql(expected);
    const { members, summary } = await small.ok("statement", { member: 2, ...period });
    expect([members.map(({ id }) => id), summary.bill]).to.eql([["small"], "0.266667"]);
  });

  it("keeps evidence and everyone's statements for auditors and the operator", async () => {
    const expected = [401, 403, 403, 403, 200, 200];
    expect(await statuses("evidence", { name: `${DAY}.json` })).to.eql(expected);
    expect(await statuses("statements", period)).to.eql(expected);
    const { text } = await auditor.call("evidence", { name: `${DAY}.json` });
    expect(text).to.equal(readFileSync(join(service.state, "evidence", `${DAY}.json`), "utf8"));
    expect(await auditor.refusal("evidence", { name: "../state.json" })).to.match(/^400/);
  });

  it("serves the evidence that the chain names, even once another text has taken its name", async () => {
    const name = `${DAY}.json`;
    const { evidence } = service.live.oracle;
    const named = await evidence.read(name);
    evidence.write(name, "{}\n");
    try {
      expect((await auditor.call("evidence", { name })).text).to.equal(named);
      expect(await auditor.refusal("evidence", { name: "2025-13-45.json" })).to.match(/^404/);
    } finally {
      evidence.write(name, named);
    }
  });

  it("keeps the community's flows among neighbours", async () => {
    expect(await statuses("flows", { day: DAY })).to.eql([401, 403, 200, 200, 200, 200]);
  });

  it("refuses every operator's route to everyone else", async () => {
    const names = Object.keys(ROUTES).filter((name) => ROUTES[name].access === "operator");
    expect(names).to.include.members([
      "applications",
      "overview",
      "admit",
      "decline",
      "tariffDraft",
      "publishTariffs",
      "meterFiles",
      "uploadMeterFile",
      "removeMeterFile",
      "reports",
      "uploadReport",
      "removeReport",
      "decide",
    ]);
    const values = {
      member: 1,
      day: DAY,
      wallet: stranger.address,
      upload: "x",
      month: "2025-06",
      entry: "x",
      id: "x",
    };
    for (const name of names) {
      const parts = Object.fromEntries(
        Object.entries(values).filter(([key]) => ROUTES[name].path.includes(`{${key}}`)),
      );
      const seen = await statuses(name, parts);
      expect(seen.slice(0, -1), name).to.eql([401, 403, 403, 403, 403]);
      expect(seen.at(-1), name).not.to.be.oneOf([401, 403]);
    }
  });

  it("gives names to those who may see a bill, and places to neighbours", async () => {
    const seen = async (client) => {
      const { id, name, location } = (await client.ok("members")).items[0];
      return [id, name, location?.x ?? null];
    };
    expect(await seen(api)).to.eql([null, null, null]);
    expect(await seen(outsider)).to.eql([null, null, null]);
    expect(await seen(small)).to.eql([null, null, 17]);
    for (const client of [seller, auditor, operator]) {
      expect(await seen(client)).to.eql(["seller", NAME, 17]);
    }
    const wallet = walletIn(service.state, "wallet/seller").address;
    expect((await api.ok("wallet", { wallet })).member).to.include({ member: 1, name: null });
  });

  it("keeps markup in a name as text", async () => {
    const { text, headers, body } = await seller.call("member", { member: 1 });
    expect(body.name).to.equal(NAME);
    expect(text).not.to.include("<");
    expect(headers.get("x-content-type-options")).to.equal("nosniff");
    const { headers: sent } = await seller.call("statement", {
      member: 1,
      ...period,
      format: "pdf",
    });
    expect(sent.get("content-disposition")).to.match(
      /^attachment; filename="?member-1[\d_-]+\.pdf"?$/,
    );
  });

  it("has no demo routes", async () => {
    for (const name of ["demoWallets", "demoFaucet", "demoNextDay"]) {
      expect(await operator.refusal(name)).to.match(/^404/);
    }
    expect(JSON.stringify(await api.ok("openapi"))).not.to.include("/api/demo");
  });

  describe("signing in", () => {
    const attempt = async (changes = {}, signer = stranger) => {
      const { message: text } = await api.ok("challenge", { body: { address: stranger.address } });
      const message = new SiweMessage({ ...new SiweMessage(text), ...changes }).prepareMessage();
      return { body: { message, signature: await signer.signMessage(message) } };
    };
    const fresh = () => new Client(service.url);

    it("works once for each nonce, even for two requests at the same moment", async () => {
      const parts = await attempt({ statement: "A page's own words." });
      const answers = await Promise.all([
        fresh().call("signIn", parts),
        fresh().call("signIn", parts),
      ]);
      expect(answers.map(({ status }) => status).sort()).to.eql([200, 401]);
      expect(await fresh().refusal("signIn", parts)).to.match(/^401.*used already/);
      const cookie = answers.find(({ status }) => status === 200).headers.get("set-cookie");
      expect(cookie).to.include("HttpOnly").and.include("SameSite=Strict");
    });

    for (const [what, changes, words] of [
      ["domain", { domain: "other.example" }, "another site"],
      ["URI", { uri: "https://other.example" }, "another site"],
      ["chain", { chainId: 1 }, "another chain"],
      ["nonce", { nonce: "0123456789abcdef" }, "used already"],
      ["expiry", { expirationTime: "2020-01-01T00:00:00Z" }, "not valid at this time"],
      ["start", { notBefore: "2999-01-01T00:00:00Z" }, "not valid at this time"],
    ]) {
      it(`refuses a wrong ${what}`, async () => {
        expect(await fresh().refusal("signIn", await attempt(changes)))
          .to.match(/^401/)
          .and.include(words);
      });
    }

    it("refuses another wallet's signature, and text that is no sign-in", async () => {
      expect(await fresh().refusal("signIn", await attempt({}, auditorWallet))).to.match(
        /^401.*did not sign/,
      );
      expect(
        await fresh().refusal("signIn", { body: { message: "hello", signature: "0x" } }),
      ).to.match(/^400/);
    });

    it("ends at sign-out, even for a copy of the cookie", async () => {
      const client = await api.as(auditorWallet);
      const copy = Object.assign(fresh(), { cookie: client.cookie });
      expect(await copy.ok("session")).to.include({ isAuditor: true });
      await client.ok("signOut");
      expect(await copy.ok("session")).to.include({ address: null, isAuditor: false });
    });

    it("takes a contract wallet by ERC-1271, which can then join and read its bills", async () => {
      const owner = Wallet.createRandom();
      const wallet = await deployContractWallet(service.live.oracle, owner.address);
      const wrong = await api.as(stranger, wallet).catch((error) => error.message);
      expect(wrong).to.include("did not sign");

      await api.ok("apply", {
        body: signedApplication(owner, await api.ok("community"), "Shared", wallet),
      });
      const { member } = await operator.ok("admit", { wallet });
      const client = await api.as(owner, wallet);
      expect(await client.ok("session")).to.include({ address: wallet, member });
      expect((await client.ok("bills", { member })).total).to.equal(0);
    });
  });

  describe("other sites", () => {
    const statusWith = (headers, url = service.url) =>
      new Promise((done, fail) => {
        request(`${url}/api/community`, { headers }, (response) =>
          done(response.resume().statusCode),
        )
          .on("error", fail)
          .end();
      });

    it("are refused under a name that is not the service's", async () => {
      expect(await statusWith({ host: "localhost:8080" })).to.equal(200);
      for (const host of ["rebound.example", "localhost.rebound.example:80", "203.0.113.7"]) {
        expect(await statusWith({ host }), host).to.equal(403);
      }
    });

    it("cannot use the operator's session from their own pages", async () => {
      const parts = (origin) => ({ body: period, headers: { origin } });
      for (const origin of [
        "https://other.example",
        "http://127.0.0.1:1",
        "null",
        "chrome-extension://abc",
      ]) {
        expect(await operator.refusal("publishTariffs", parts(origin)), origin).to.match(/^403/);
      }
      await operator.ok("publishTariffs", parts(service.url));
      const asForm = { body: period, headers: { "content-type": "text/plain" } };
      expect(await operator.refusal("publishTariffs", asForm)).to.match(/^415/);
    });

    it("behind a proxy, bind sign-ins to the public origin alone", async () => {
      const origin = "https://energy.example.org";
      const proxied = await serviceFor(workedExample(), { origin, demo: true });
      try {
        expect(await statusWith({ host: "energy.example.org", origin }, proxied.url)).to.equal(200);
        const { message } = await proxied.api.ok("challenge", {
          body: { address: stranger.address },
        });
        expect(message).to.match(/^energy\.example\.org wants you/);
        const body = { message, signature: await stranger.signMessage(message) };
        const { headers } = await proxied.api.call("signIn", { body });
        expect(headers.get("set-cookie")).to.include("Secure");
      } finally {
        await proxied.close();
      }
    });
  });

  it("has logged no key, session or name", () => {
    const log = service.logged.join("");
    expect(log).to.include('"route":"/api/session"');
    const secret = readFileSync(join(service.state, "development.key"), "utf8").trim();
    const { privateKey } = walletIn(service.state, "operator");
    for (const text of [
      secret.slice(2),
      privateKey.slice(2),
      operator.cookie.split("=")[1],
      "Nº 1",
    ]) {
      expect(log).not.to.include(text);
    }
  });
});
