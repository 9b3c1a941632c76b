import { expect } from "chai";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { OPERATOR_KEY_ROUTES } from "../../server/http/api/operator-key-routes.ts";
import { revokeOperatorLinks } from "../../server/http/operator-sessions.ts";
import { Links } from "../../server/state/links.ts";
import { workedExample } from "../support/communities.ts";
import { Client, seconds, serviceFor, walletIn } from "../support/service.ts";

describe("an operator without a wallet", () => {
  let service, links, operator;
  const tokenFor = (role, lifeMs = 60_000) => links.issue({ role }, lifeMs).token;
  const enter = async (token) => {
    const client = new Client(service.url);
    await client.ok("enter", { body: { token } });
    return client;
  };
  const refusalOf = (token) => new Client(service.url).refusal("enter", { body: { token } });
  before(async () => {
    service = await serviceFor(workedExample(), { wall: () => seconds("2025-06-03T08:00+02:00") });
    links = new Links(service.state);
    operator = await enter(tokenFor("operator"));
  });
  after(() => service.close());

  it("gets in once by a link, as the operator and as no member", async () => {
    const token = (await operator.ok("newOperatorLink")).link.split("/#/enter/")[1];
    const other = await enter(token);
    expect(await other.ok("session")).to.include({ isOperator: true, member: null, address: null });
    expect(await refusalOf(token)).to.match(/^401 .*used already/);
  });

  it("does not get in by a link that has expired, or is for another role", async () => {
    for (const token of [tokenFor("operator", -1), tokenFor("operator-session"), "", "../x"]) {
      expect(await refusalOf(token)).to.match(/^401/);
    }
    const cookie = `commonwatt-operator-x=${tokenFor("operator")}`;
    expect(await service.api.refusal("overview", { headers: { cookie } })).to.match(/^401/);
  });

  it("leaves no token in the log or on the disk", async () => {
    const [used, unused] = [tokenFor("operator"), tokenFor("operator")];
    const session = (await enter(used)).cookie.split("=")[1];
    const folder = join(service.state, "links");
    const stored = readdirSync(folder).map((name) => name + readFileSync(join(folder, name)));
    expect(service.logged.join()).to.include("/api/session/link");
    for (const token of [used, unused, session]) {
      expect([...stored, ...service.logged].join()).not.to.include(token);
    }
  });

  it("acts with the key that the service holds", async () => {
    const body = { status: "suspended", creditLimit: "12.500000" };
    expect(await operator.ok("setStanding", { member: 2, body })).to.include(body);

    const move = async (action, amount) =>
      Number((await operator.ok("moveReserve", { body: { action, amount } })).reserve);
    const reserve = await move("collect", "5");
    expect((await move("fund", "2")) - reserve).to.be.closeTo(2, 1e-9);

    const day = "2025-06-09";
    const { tariff } = await operator.ok("tariffDraft", { day });
    const prices = { importMicros: tariff.importMicros.fill(412_000), exportMicros: [] };
    expect(await operator.refusal("publishPrices", { day, body: prices })).to.match(/^400/);
    prices.exportMicros = tariff.exportMicros;
    await operator.ok("publishPrices", { day, body: prices });
    expect((await operator.ok("day", { day })).tariff).to.deep.include(prices);
  });

  it("keeps those routes from members and strangers", async () => {
    const member = await service.api.as(walletIn(service.state, "wallet/seller"));
    for (const name of Object.keys(OPERATOR_KEY_ROUTES).filter((each) => each !== "enter")) {
      const parts = { member: 1, day: "2025-06-09" };
      expect(await member.refusal(name, parts), name).to.match(/^403/);
      expect(await service.api.refusal(name, parts), name).to.match(/^401/);
    }
  });

  it("stays in when a wallet leaves, and is out after signing out or a revocation", async () => {
    const other = await enter(tokenFor("operator"));
    const headers = { cookie: other.cookie };
    expect(await other.ok("signOut", { only: "wallet", headers })).to.include({ byLink: true });
    await other.ok("signOut", { headers });
    expect(await other.refusal("overview", { headers })).to.match(/^401/);
    revokeOperatorLinks(links);
    expect(await operator.refusal("overview")).to.match(/^401/);
  });
});
