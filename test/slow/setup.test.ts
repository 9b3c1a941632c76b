// From an empty folder to a running community, against `commonwatt serve` in a process of its own.
import { expect } from "chai";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadCommunity } from "../../server/community/load-community.ts";
import { SETUP_ROUTES } from "../../server/http/api/setup-routes.ts";
import { SetupFolder } from "../../server/state/setup-folder.ts";
import { jsonOf, workedExample } from "../support/communities.ts";
import { reportOf, threePoints } from "../support/grid-reports.ts";
import { stop } from "../support/nodes.ts";
import { scratchFolder } from "../support/scratch.ts";
import { Client, serveWithLink, until } from "../support/service.ts";
import { dropped, HOMES, jointCost, meterOf, utilityFile } from "../support/utility-files.ts";
import {
  accessibilityFindings,
  describeInBrowser,
  DESKTOP,
  launchChromium,
} from "../web/browser.ts";
import { Reader } from "../web/reader.ts";

const JUNE = Array.from({ length: 30 }, (_, index) => index + 1);
const IBAN = "AT61 1904 3002 3457 3201";

describeInBrowser("a new operator", function () {
  this.bail(true);
  this.timeout(300_000);
  const folder = join(scratchFolder(), "sonnweg");
  let browser, service, reader;
  const api = async (path) => (await reader.page.request.get(`${service.url}/api/${path}`)).json();
  before(async () => {
    [browser, service] = await Promise.all([
      launchChromium(),
      serveWithLink(folder, ["--log-level", "debug"]),
    ]);
    const options = { viewport: DESKTOP, timezoneId: "Europe/Vienna" };
    reader = await Reader.arriving(browser, service.url, "en", options);
  });
  after(() => Promise.all([browser?.close(), service && stop(service.child)]));

  it("takes eight utility files and an empty folder to issued invoices in at most 15 actions", async () => {
    const { page } = reader;
    const files = HOMES.map((name, home) =>
      dropped(`${name}_2025-06.csv`, utilityFile(home, JUNE)),
    );
    const actions = [
      () => page.goto(service.link),
      () => page.locator("input[type=file]").setInputFiles(files),
      () => reader.field("setup.name").fill("Sonnweg"),
      () => reader.field("prices.charges").fill("30"),
      () => page.getByRole("button", { name: "Yes, €0.30" }).click(),
      () => reader.field("prices.pays").fill("0.08"),
      () => reader.field("setup.address").fill("Sonnweg 1, 4020 Linz"),
      () => reader.field("setup.iban").fill(IBAN),
      () => reader.press("setup.preview"),
      () => reader.press("setup.confirm"),
      () =>
        page
          .getByRole("button", { name: "Close June 2025", exact: true })
          .click({ timeout: 200_000 }),
      () => page.getByRole("button", { name: "Issue 8 invoices" }).click(),
    ];
    for (const act of actions) await act();
    expect(actions.length).to.be.at.most(15);
    await reader.sees("invoices.closed", { month: "June 2025" });

    const { status, invoices, total } = await api("months/2025-06");
    expect([status, invoices.length]).to.eql(["invoiced", 8]);
    // Each of an invoice's lines is rounded to the cent.
    expect(Number(total)).to.be.closeTo(jointCost([...HOMES.keys()], JUNE, [0.3, 0.08]), 0.08);
    const { members, invoicing, money } = await loadCommunity(folder);
    expect([members.length, invoicing.issuer.iban, money]).to.eql([
      8,
      IBAN.replaceAll(" ", ""),
      "bank",
    ]);
    expect(readdirSync(folder).sort()).to.eql(["community.yaml", "meters"]);
  });

  it("uploads corrections at once, and is stopped from giving a file to the wrong member", async () => {
    const { page } = reader;
    await reader.open("/operator/meters");
    const netWh = () => 250;
    const files = [1, 2].map((home) =>
      dropped(`download (${home}).csv`, utilityFile(home, [30], { netWh })),
    );
    await page.locator("input[type=file]").setInputFiles(files);
    await page.getByRole("button", { name: "Save 2 files" }).waitFor();
    const whose = reader.field("meters.whose").first();
    await whose.selectOption("Moser");
    await reader.sees("meters.otherMeter", { id: meterOf(1), owner: "Gruber" });
    expect(await accessibilityFindings(page)).to.eql([]);
    await whose.selectOption("Gruber");
    await page.getByRole("button", { name: "Save 2 files" }).click();
    await reader.sees("meters.saved");
  });

  it("changes the tariff and a member's credit without a wallet", async () => {
    await reader.open("/operator/tariff");
    const card = reader.card("changes.title");
    await card.getByLabel("First day").fill("2099-01-01");
    await card.getByLabel("The supplier charges").fill("0.34");
    await reader.press("changes.save");
    await reader.button("uploads.takeBack").waitFor();
    expect((await api("tariff-drafts/2099-06-01")).tariff.importMicros[0]).to.equal(340_000);

    await reader.open("/operator/members");
    await reader.page.getByRole("button", { name: /^Change.*member 1$/i }).click();
    await reader.page.getByRole("dialog").getByRole("textbox").fill("250");
    await reader.press("common.save");
    await reader.sees("members.saved");
    expect((await api("members/1")).creditLimit).to.equal("250.000000");
  });

  it("has left the link in no address and no log, and nobody else gets in by it", async () => {
    const sent = reader.requested.map((url) => url.split("#")[0]);
    expect([...sent, reader.page.url(), service.output.stderr].join()).not.to.include(
      service.token,
    );
    expect(service.output.stderr).to.include('"msg":"request"');
    expect(reader.complaints).to.eql([]);
    const other = await Reader.arriving(browser, service.url, "de");
    await other.page.goto(service.link);
    await other.sees("error.OperatorLinkSpent");
  });
});

describe("the set-up's routes", function () {
  this.timeout(120_000);
  const running = [];
  afterEach(() => Promise.all(running.splice(0).map(({ child }) => stop(child, "SIGKILL"))));

  async function operatorAt(folder, more) {
    const service = await serveWithLink(folder, more);
    running.push(service);
    const client = new Client(service.url, SETUP_ROUTES);
    await client.ok("enter", { body: { token: service.token } });
    return { ...service, client };
  }
  const answers = (revision, micros, more) => ({
    ...{ revision, name: "Test", currency: "EUR", language: "de", micros, sure: false },
    ...{ vatPercent: 20, issuer: { name: "Verein: #1" }, members: [], ...more },
  });

  it("keep the draft through a kill, let nobody else in, and write nothing until confirmed", async () => {
    const folder = scratchFolder();
    const first = await operatorAt(folder);
    for (const [home, days] of [
      [0, [2, 3]],
      [1, [3]],
      [2, [2]],
    ]) {
      await first.client.ok("addFile", { name: "../export.csv", body: utilityFile(home, days) });
    }
    await first.client.ok("addFile", { name: "notes.txt", body: Buffer.from("hello") });
    const typed = { name: "Half" };
    const before = await first.client.ok("changeDraft", {
      body: { typed, options: { timezone: "Europe/Vienna" } },
    });
    expect([before.members.length, before.leftOut.map(({ name }) => name)]).to.eql([
      3,
      ["notes.txt"],
    ]);
    await stop(first.child, "SIGKILL");

    const { client, url } = await operatorAt(folder);
    expect(await client.ok("draft")).to.eql(before);
    const stranger = new Client(url, SETUP_ROUTES);
    expect(await stranger.ok("health")).to.eql({ status: "setup" });
    for (const [name, { access }] of Object.entries(SETUP_ROUTES)) {
      if (access !== "public") expect(await stranger.refusal(name), name).to.match(/^401/);
    }

    const file = { name: before.files[2].name, settings: {}, joins: before.files[1].name };
    const { members, revision } = await client.ok("changeDraft", { body: { file } });
    expect(members.map(({ files }) => files.length)).to.eql([1, 2]);
    const micros = { import: 300_000, export: 80_000 };
    for (const [body, cause] of [
      [answers(before.revision, micros), "files have changed"],
      [answers(revision, { import: 30e6, export: 8e6 }), "looks like cents"],
      [answers(revision, { import: 300_000 }), "give a price for export"],
      [
        answers(revision, micros, { issuer: { name: "x", iban: "AT00" } }),
        "400 bad-request: the IBAN",
      ],
    ]) {
      expect(await client.refusal("confirm", { body })).to.include(cause);
    }
    const joined = [{ key: members[1].key, name: "Ben: 007", joined: "2025-06-03" }];
    const { bills } = await client.ok("preview", {
      body: answers(revision, micros, { members: joined }),
    });
    const cost = jointCost([0], [2], [0.3, 0.08]) + jointCost([0, 1], [3], [0.3, 0.08]);
    expect(Number(bills[0].bill) + Number(bills[1].bill)).to.be.closeTo(cost, 1e-4);
    expect([bills[1].name, readdirSync(folder)]).to.eql(["Ben: 007", [".setup"]]);
  });

  it("start from a grid operator's report, and go on as the service", async () => {
    const folder = scratchFolder();
    const { client, url } = await operatorAt(folder);
    await client.ok("addFile", {
      name: "report.xlsx",
      body: reportOf(threePoints(), "2025-06-02"),
    });
    const { revision, supply } = await client.ok("draft");
    expect(supply).to.equal("own");
    const body = answers(revision, { buy: 120_000, sell: 100_000 });
    const twice = await Promise.all([1, 2].map(() => client.call("confirm", { body })));
    expect(twice.filter(({ status }) => status === 200)).to.have.length(1);
    const health = () => fetch(`${url}/api/health`).then((answer) => answer.json());
    await until(async () => (await health()).lastSettled === "2025-06-02");
    const operator = Object.assign(new Client(url), { cookie: client.cookie });
    expect(await operator.ok("session")).to.include({ isOperator: true });
    const posted = await operator.all("dayBills", { day: "2025-06-02" });
    expect(posted.map(({ bill }) => Number(bill))).to.have.members([0.06, 0.18, -0.2]);
  });

  it("take back the files of a confirmation that was cut short", () => {
    const folder = scratchFolder();
    const setup = new SetupFolder(folder);
    setup.update({ placing: [join("meters", "a.csv")] });
    mkdirSync(join(folder, "meters"));
    for (const name of ["a.csv", "own.csv"]) writeFileSync(join(folder, "meters", name), name);
    setup.close();
    new SetupFolder(folder).close();
    expect(existsSync(join(folder, "meters", "a.csv"))).to.equal(false);
    expect(readFileSync(join(folder, "meters", "own.csv"), "utf8")).to.equal("own.csv");
  });

  it("are not needed after `run`, where the printed link and a new one both let the operator in", async () => {
    const [folder, state] = [workedExample(), scratchFolder()];
    await jsonOf(["run", folder, "--state", state]);
    const { url } = await operatorAt(folder, ["--state", state]);
    const { link } = await jsonOf(["link", "--state", state, "--origin", url]);
    const operator = new Client(url);
    await operator.ok("enter", { body: { token: link.split("/").at(-1) } });
    await operator.ok("overview");
    const mistyped = await serveWithLink(`${folder}x`, ["--state", state]).catch(
      ({ message }) => message,
    );
    expect(mistyped).to.match(/ended with 2: .*there is no community here/);
  });
});
