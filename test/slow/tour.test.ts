// Every screen, in every language, on a phone and on a desk, with a year of history and with none.
// To look at them, name a folder: COMMONWATT_SCREENSHOTS=shots npm run test:slow -- -g "the tour"
import { expect } from "chai";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { languageCodes } from "../../server/community/languages.ts";
import { parseDay } from "../../server/core/calendar.ts";
import { newOperatorLink } from "../../server/http/operator-sessions.ts";
import { Links } from "../../server/state/links.ts";
import { edit, smallExample } from "../support/communities.ts";
import { pointId, reportedCommunity, reportOf, threePoints } from "../support/grid-reports.ts";
import { stop } from "../support/nodes.ts";
import { scratchFolder } from "../support/scratch.ts";
import { seconds, serveWithLink, serviceFor, walletIn } from "../support/service.ts";
import { dropped, utilityFile } from "../support/utility-files.ts";
import {
  accessibilityFindings,
  describeInBrowser,
  DESKTOP,
  launchChromium,
  PHONE,
} from "../web/browser.ts";
import { Reader } from "../web/reader.ts";

const press = (key) => (reader) => reader.press(key);
const choose = (key) => (reader) => reader.choose(key);
const fill = (key, text) => (reader) => reader.field(key).fill(text);
const sees = (key) => (reader) => reader.sees(key);
const drop = (files) => async (reader) => {
  await reader.page.locator("input[type=file]").setInputFiles(files);
  await reader.page.locator(".files").first().waitFor();
};
const withoutUnit = dropped(
  "export.csv",
  Buffer.from(String(utilityFile(1, [2])).replaceAll(" [kWh]", "")),
);
const uploads = [
  dropped("home-01.csv", utilityFile(0, [2])),
  dropped("download.csv", utilityFile(3, [2])),
  withoutUnit,
];

/** For each role: a screen's name, its address, and the steps that bring it up. */
const SCREENS = {
  visitor: [
    ["welcome", "/member"],
    ["wallets", "/member", press("wallet.connectShort")],
    ["restore", "/member", press("wallet.connectShort"), press("phrase.use")],
    ["operator-closed", "/operator"],
  ],
  stranger: [["join", "/member"]],
  invitee: [
    ["invited", "/member"],
    ["phrase", "/member", press("passkey.create"), sees("phrase.title")],
    ["arrived", "/member", press("phrase.written"), sees("member.bills")],
    ["own-settings", "/member/settings"],
    ["phrase-again", "/member/settings", press("phrase.show"), sees("phrase.keepSecret")],
    ["way-in", "/member", press("account.short")],
    ["spent", "/join/no-such-link", sees("invited.spent")],
  ],
  member: [
    ["overview", "/member"],
    ["deposit", "/member", press("balance.deposit")],
    ["trade", "/member/trade", fill("common.energy", "90"), fill("order.lowest", "0.2")],
    ["bills", "/member/bills"],
    ["settings", "/member/settings"],
    ["market", "/market"],
    ["audit", "/audit"],
  ],
  operator: [
    ["operator", "/operator"],
    ["members", "/operator/members"],
    ["invite", "/operator/members", press("invitations.new")],
    ["invitation", "/operator/members", press("invitations.new"), press("invitations.make")],
    ["tariff", "/operator/tariff"],
    ["cents", "/operator/tariff", (reader) => reader.field("prices.charges").first().fill("34")],
    ["meters", "/operator/meters"],
    ["batch", "/operator/meters", drop(uploads)],
    ["link", "/operator", press("access.newLink"), sees("access.newLink")],
    ["statements", "/operator/statements"],
    ["invoices", "/operator/invoices"],
    ["decisions", "/operator/decisions"],
  ],
};

/** Those that take bills. */
const WITH_HISTORY = {
  member: [
    ["week", "/member/week/2025-12-24", choose("usage.saving")],
    ["month", "/member/month/2025-07-01", choose("usage.cost")],
    ["year", "/member/year/2025-07-01", choose("usage.energy")],
    ["provisional", "/member/bills/2025-12-27"],
    ["verified", "/audit", press("verify.button"), sees("verify.passed")],
  ],
};

/** 2025 in a demo, whose last days have a market. Nobody has 20 December, and one home lacks the 27th. */
async function aYear() {
  const folder = await smallExample({ days: 361, firstDay: parseDay("2025-01-01") });
  for (const home of [1, 2, 3, 4]) {
    const lost = home === 2 ? /^2025-12-(20|27T1).*\n/gm : /^2025-12-20.*\n/gm;
    edit(join(folder, `meters/home-0${home}.csv`), (text) => text.replace(lost, ""));
  }
  const service = await serviceFor(folder, { demo: true });
  edit(join(folder, "community.yaml"), (text) =>
    text.replace(/^market: none/m, "market: equilibrium"),
  );
  await service.api.ok("demoNextDay", { body: { days: 4 } });
  return service;
}

function noHistory() {
  const folder = scratchFolder();
  const community = {
    ...{
      name: "Energiegemeinschaft Oberes Mühlviertel",
      timezone: "Europe/Vienna",
      currency: "EUR",
    },
    ...{ slotMinutes: 15, tariff: { import: 0.3, export: 0.1 }, market: "equilibrium" },
    members: ["home-01", "home-02", "home-03", "home-04"].map((id) => ({ id })),
  };
  writeFileSync(join(folder, "community.yaml"), JSON.stringify(community));
  return serviceFor(folder, { wall: () => seconds("2025-06-03T08:00+02:00") });
}

async function underControl() {
  return serviceFor(await smallExample({ slotMinutes: 15, control: "coordinated" }), {
    demo: true,
  });
}

const NOW = {
  visitor: [["now", "/now", sees("now.signInForBattery")]],
  member: [["now", "/now", sees("now.mode.steering")]],
};

/** Members keep their own suppliers and pay through a bank. The first gets 0.5 of the 1 kWh that they draw. */
function onThePublicGrid() {
  const members = [101, 102, 201].map(
    (point, at) => `{ id: home-0${at + 1}, points: [${pointId(point)}] }`,
  );
  const folder = reportedCommunity({ "report.xlsx": reportOf(threePoints()) }, members);
  edit(join(folder, "community.yaml"), (text) => `money: bank\n${text}`);
  return serviceFor(folder, { wall: () => seconds("2026-06-02T08:00+02:00") });
}

/** 0.5 kWh at 0.12 and 0.07 for the network, and 0.5 kWh at 0.28: 0.235 in all. */
const bothBills = ({ page }) => page.getByText(/(In all|Insgesamt)\D*0[.,]2[34]/).waitFor();

const PUBLIC_GRID = {
  member: [
    ["overview", "/member", bothBills],
    ["bills", "/member/bills", sees("bill.invoiced.pay")],
  ],
  operator: [["reports", "/operator/reports"]],
};

const HISTORIES = {
  year: { serve: aYear, more: WITH_HISTORY },
  none: { serve: noHistory, more: {} },
  control: { serve: underControl, usual: { visitor: [], member: [] }, more: NOW },
  reports: { serve: onThePublicGrid, usual: PUBLIC_GRID, more: {} },
};

/** Runs in the page. A table may scroll, but not on these screens. */
function tooWide() {
  const boxes = [
    document.documentElement,
    ...document.querySelectorAll(".scroller, .tabs, .segments, .button:not(.skip), dialog"),
  ];
  const spilling = boxes.filter((box) => box.scrollWidth > box.clientWidth + 1);
  return spilling.map((box) => `too wide: ${box.className} ${box.innerText.slice(0, 60)}`);
}

/** Nothing has been loading for a few frames, since one answer may lead to the next request. */
function atRest() {
  window.calmFrames = document.querySelector(".skeleton, .spinner")
    ? 0
    : (window.calmFrames ?? 0) + 1;
  return window.calmFrames > 5 && delete window.calmFrames;
}

async function findingsOn(reader, name, [screen, path, ...steps]) {
  const { page } = reader;
  await reader.open(path);
  await page.waitForFunction(atRest);
  for (const step of steps) await step(reader);
  const findings = [];
  for (const size of [PHONE, DESKTOP]) {
    await page.setViewportSize(size);
    await page.waitForFunction(atRest);
    const alerts = await page.getByRole("alert").allInnerTexts();
    const found = [
      ...(await accessibilityFindings(page)),
      ...(await page.evaluate(tooWide)),
      ...alerts,
    ];
    findings.push(...found.map((finding) => `${screen} at ${size.width}: ${finding}`));
    const folder = process.env.COMMONWATT_SCREENSHOTS;
    if (!folder) continue;
    const fullPage = (await page.getByRole("dialog").count()) === 0;
    await page.screenshot({ path: join(folder, `${name}-${size.width}-${screen}.png`), fullPage });
  }
  await page.keyboard.press("Escape");
  return findings;
}

describeInBrowser("the tour", function () {
  this.timeout(600_000);
  let browser;
  before(async () => (browser = await launchChromium()));
  after(() => browser?.close());

  for (const [history, { serve, usual = SCREENS, more }] of Object.entries(HISTORIES)) {
    describe(`with history: ${history}`, () => {
      let service;
      before(async () => (service = await serve()));
      after(() => service?.close());

      const enter = {
        visitor: (reader) => reader.enter(),
        stranger: (reader) => reader.enter("stranger", { signIn: false }),
        async invitee(reader) {
          const operator = await service.api.as(walletIn(service.state, "operator"));
          const { member } = (await operator.all("members")).findLast(
            ({ hosted }) => hosted.wallet,
          );
          const { link } = await operator.ok("invite", { body: { member } });
          await reader.withPasskeys();
          await reader.page.goto(link);
          return reader;
        },
        member: (reader) => reader.enter(walletIn(service.state, "wallet/home-01")),
        async operator(reader) {
          await reader.page.goto(newOperatorLink(new Links(service.state), service.url));
          await reader.button("access.signOut").waitFor();
          return reader;
        },
      };

      for (const code of languageCodes()) {
        for (const [role, screens] of Object.entries(usual)) {
          it(`in ${code}, the ${role}'s screens are accessible and fit`, async () => {
            const reader = await enter[role](await Reader.arriving(browser, service.url, code));
            const findings = [];
            for (const screen of [...screens, ...(more[role] ?? [])]) {
              findings.push(...(await findingsOn(reader, `${history}-${code}`, screen)));
            }
            expect(await reader.page.getAttribute("html", "lang")).to.equal(code);
            await reader.page.context().close();
            expect([...findings, ...reader.complaints]).to.deep.equal([]);
          });
        }
      }
    });
  }
});

describeInBrowser("the tour of the set-up", function () {
  this.timeout(600_000);
  let browser;
  before(async () => (browser = await launchChromium()));
  after(() => browser?.close());

  const files = [
    dropped("Huber 2025-06.csv", utilityFile(0, [2, 3])),
    dropped("Müller 2025-06.csv", utilityFile(4, [3])),
    dropped("Pichler 2025-06.csv", utilityFile(5, [2, 3])),
    withoutUnit,
    dropped("Begleitbrief.txt", Buffer.from("Guten Tag")),
  ];
  const unfold = async ({ page }) => {
    for (const summary of await page.locator("summary").all()) await summary.click();
  };
  const screens = [
    ["empty", "/operator", sees("setup.files")],
    [
      "found",
      "/operator",
      drop(files),
      fill("setup.name", "Sonnweg"),
      fill("prices.charges", "32"),
    ],
    ["file", "/operator", ({ page }) => page.locator(".files .row button").first().click()],
    ["unfolded", "/operator", unfold, fill("prices.charges", "0.32"), fill("prices.pays", "0.08")],
    ["preview", "/operator", press("setup.preview"), sees("setup.confirm")],
  ];

  for (const code of languageCodes()) {
    it(`in ${code}, its screens are accessible and fit`, async () => {
      const { child, url, link } = await serveWithLink(scratchFolder());
      try {
        const options = { timezoneId: "Europe/Vienna" };
        const reader = await (await Reader.arriving(browser, url, code, options)).enter();
        const name = `setup-${code}`;
        const findings = await findingsOn(reader, name, ["closed", "/", sees("setup.needsLink")]);
        await reader.page.goto(link);
        for (const screen of screens) findings.push(...(await findingsOn(reader, name, screen)));

        await reader.page.route("**/api/health", (route) =>
          route.fulfill({ json: { status: "starting" } }),
        );
        const start = [press("setup.preview"), press("setup.confirm"), sees("setup.deploying")];
        for (const step of start) await step(reader);
        // The wait goes on, and the check takes a spinner for a page that is still loading.
        await reader.page.locator(".spinner").evaluate((spinner) => spinner.remove());
        findings.push(...(await findingsOn(reader, name, ["starting", "/operator"])));
        await reader.page.context().close();
        expect([...findings, ...reader.complaints]).to.deep.equal([]);
      } finally {
        await stop(child, "SIGKILL");
      }
    });
  }
});
