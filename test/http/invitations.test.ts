import { expect } from "chai";
import { Wallet } from "ethers";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Links } from "../../server/state/links.ts";
import { workedExample } from "../support/communities.ts";
import { releasedState } from "../support/released.ts";
import { Client, seconds, serviceFor, signedApplication, walletIn } from "../support/service.ts";

const wall = () => seconds("2025-06-03T08:00+02:00");
const tokenOf = ({ link }) => link.split("/#/join/")[1];

/** What the holder of a link sends to take over the account that it names. */
async function acceptance(service, token, wallet, signer = wallet) {
  const { handOver } = await service.api.ok("readInvitation", { body: { token } });
  const { digest } = service.live.client.messages.handOver({ ...handOver, wallet: wallet.address });
  return { token, wallet: wallet.address, signature: signer.signingKey.sign(digest).serialized };
}

async function accepted(service, body) {
  const client = new Client(service.url);
  await client.ok("acceptInvitation", { body });
  return client;
}

describe("an invitation", () => {
  const own = Wallet.createRandom();
  let service, operator, community, householder;
  const invite = async (body) => tokenOf(await operator.ok("invite", { body }));
  const refusalOf = (body) => new Client(service.url).refusal("acceptInvitation", { body });
  const joining = (token, wallet) => {
    const { name, ...signed } = signedApplication(wallet, community, "");
    return { token, ...signed };
  };
  before(async () => {
    service = await serviceFor(workedExample(), { wall });
    operator = await service.api.as(walletIn(service.state, "operator"));
    community = await operator.ok("community");
  });
  after(() => service.close());

  it("gives a member their account with its history, and takes it from the service", async () => {
    const hosted = await service.api.as(walletIn(service.state, "wallet/small"));
    const before = await operator.ok("member", { member: 2 });
    const token = await invite({ member: 2 });
    const forged = await acceptance(service, token, own, Wallet.createRandom());
    expect(await refusalOf(forged)).to.match(/^403/);
    const body = await acceptance(service, token, own);
    householder = await accepted(service, body);

    expect(await householder.ok("member", { member: 2 })).to.eql({
      ...before,
      wallet: own.address,
      hosted: { ...before.hosted, wallet: false },
    });
    expect((await householder.all("bills", { member: 2 }))[0].bill).to.equal("0.266667");
    expect(await hosted.refusal("bills", { member: 2 })).to.match(/^403/);
    expect(await refusalOf(body)).to.match(/^401 .*used already/);
    expect(await operator.refusal("invite", { body: { member: 2 } })).to.match(/^409/);
    await service.live.liveCommunity.reload(true);
    await service.pass();
    expect(await operator.all("members")).to.have.length(3);
  });

  it("gives no sight of another member, and none of the operator's routes", async () => {
    expect(await householder.ok("session")).to.include({ member: 2, isOperator: false });
    expect(await householder.refusal("bills", { member: 1 })).to.match(/^403/);
    expect(await householder.ok("member", { member: 1 })).to.include({ hosted: null });
    for (const name of ["invitations", "invite", "withdrawInvitation", "overview"]) {
      expect(await householder.refusal(name, { id: "x" }), name).to.match(/^403/);
      expect(await service.api.refusal(name, { id: "x" }), name).to.match(/^401/);
    }
  });

  it("does not let the wallet that the service held back in", async () => {
    const former = walletIn(service.state, "wallet/small");
    const body = signedApplication(former, community, "small");
    expect(await service.api.refusal("apply", { body })).to.match(/^409/);
    expect(await refusalOf(joining(await invite({ name: "x" }), former))).to.match(/^409/);
  });

  it("admits one newcomer, even if two come at once", async () => {
    const token = await invite({ name: "Number 9", creditLimit: "20" });
    const answers = await Promise.all(
      [Wallet.createRandom(), Wallet.createRandom()].map((wallet) =>
        new Client(service.url).call("acceptInvitation", { body: joining(token, wallet) }),
      ),
    );
    expect(answers.map(({ status }) => status).sort()).to.eql([200, 401]);
    const [newcomer, ...more] = (await operator.all("members")).slice(3);
    expect(newcomer).to.include({ name: "Number 9", creditLimit: "20.000000" });
    expect(more).to.eql([]);
  });

  it("is no good once expired, replaced or withdrawn, and is never an operator's link", async () => {
    const links = new Links(service.state);
    const replaced = await invite({ member: 1 });
    const withdrawn = await operator.ok("invite", { body: { member: 1 } });
    const token = tokenOf(withdrawn);
    expect(await service.api.refusal("enter", { body: { token } })).to.match(/^401/);
    await operator.ok("withdrawInvitation", { id: withdrawn.id });
    const operators = links.issue({ role: "operator" }, 60_000);
    expect(await operator.refusal("withdrawInvitation", { id: operators.id })).to.match(/^404/);
    const expired = links.issue({ role: "invitation", name: "late" }, -1).token;
    for (const each of [replaced, token, expired, operators.token]) {
      expect(await service.api.refusal("readInvitation", { body: { token: each } })).to.match(
        /^401/,
      );
      expect(await refusalOf(joining(each, Wallet.createRandom()))).to.match(/^401/);
    }
  });

  it("leaves its token in no log, list or file", async () => {
    const [used, unused] = [await invite({ member: 3 }), await invite({ member: 1 })];
    await accepted(service, await acceptance(service, used, Wallet.createRandom()));
    const folder = join(service.state, "links");
    const stored = readdirSync(folder).map((name) => name + readFileSync(join(folder, name)));
    const seen = [...stored, ...service.logged, (await operator.call("invitations")).text].join();
    expect(seen).to.include("/api/invitation/acceptance");
    for (const token of [used, unused]) expect(seen).not.to.include(token);
  });

  it("is not needed by an applicant, who is told of a refusal until they ask again", async () => {
    const wallet = Wallet.createRandom();
    const [applicant, parts] = [new Client(service.url), { wallet: wallet.address }];
    const body = { ...signedApplication(wallet, community, "Number 11"), signIn: true };
    await applicant.ok("apply", { body });
    expect(await applicant.ok("session")).to.include({ address: wallet.address, member: null });
    await operator.ok("decline", parts);
    expect(await applicant.ok("wallet", parts)).to.include({
      hasApplied: false,
      wasDeclined: true,
    });
    await applicant.ok("apply", { body });
    expect(await applicant.ok("wallet", parts)).to.include({
      hasApplied: true,
      wasDeclined: false,
    });
  });

  it("opens no operator's session by an application", async () => {
    const wallet = walletIn(service.state, "operator");
    const client = new Client(service.url);
    await client.ok("apply", {
      body: { ...signedApplication(wallet, community, "x"), signIn: true },
    });
    expect(await client.ok("session")).to.include({ address: null, isOperator: false });
  });
});

describe("an invitation on version 1 of the contracts", () => {
  it("gives sight of one account, until a later link gives it to another", async () => {
    const folder = workedExample();
    const service = await serviceFor(folder, { wall, state: await releasedState(folder) });
    try {
      const operator = await service.api.as(walletIn(service.state, "operator"));
      const viewer = async (wallet) => {
        const made = await operator.ok("invite", { body: { member: 2 } });
        expect(made.gives).to.equal("view");
        return accepted(service, await acceptance(service, tokenOf(made), wallet));
      };
      const wallet = Wallet.createRandom();
      const first = await viewer(wallet);
      expect((await first.all("bills", { member: 2 }))[0].bill).to.equal("0.266667");
      expect(await first.ok("wallet", { wallet: wallet.address })).to.include({ isViewer: true });
      expect(await first.refusal("bills", { member: 1 })).to.match(/^403/);
      await viewer(Wallet.createRandom());
      expect(await first.refusal("bills", { member: 2 })).to.match(/^403/);
    } finally {
      await service.close();
    }
  });
});
