// Two neighbours and an operator use the built app in Chromium, against `commonwatt serve --demo`.
//
// On 4 June at noon the seller feeds in 4 kWh, the buyer draws 3 and the founder 3. The supplier
// charges 0.30 and pays 0.10. The seller offers 3 kWh from 0.18, and the buyer bids for 2 up to 0.25.
// Supply is left over, so 2 kWh trade at the seller's price, for 0.36.
//
// That leaves -2, 1 and 3 kWh to share, and each shared kWh saves 0.20. Over the six orders of
// joining, the seller adds 7/6 kWh on average and the buyer 1/6. So
//
//   seller: -0.36 - 2 × 0.10 - 7/6 × 0.20 = -0.793333, against -0.40 on the plain tariff
//   buyer:   0.36 + 1 × 0.30 - 1/6 × 0.20 =  0.626667, against  0.90
import { expect } from "chai";
import { Contract, JsonRpcProvider } from "ethers";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseMoney } from "../../server/core/units.ts";
import { noonFile } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";
import {
  accessibilityFindings,
  describeInBrowser,
  DESKTOP,
  launchChromium,
  newVisitor,
  serveDemo,
} from "../web/browser.ts";
import { InjectedWallet } from "../web/injected-wallet.ts";

const DAY = "2025-06-04";
const MARKUP = '<img src=x onerror="document.title=1"><b>home-03</b>';

/** One founder, who does not trade. The demo starts on the morning of 3 June. */
function writeCommunity() {
  const folder = scratchFolder();
  writeFileSync(join(folder, "founder.csv"), noonFile("2025-06-02", "1,0"));
  const community = {
    name: "Worked <i>example</i>",
    timezone: "Europe/Berlin",
    currency: "EUR",
    slotMinutes: 60,
    tariff: { import: 0.3, export: 0.1 },
    market: "equilibrium",
    withdrawalNoticeHours: 20,
    members: [{ id: "founder", meter: "founder.csv", limits: { maxSlotKwh: 0 } }],
  };
  writeFileSync(join(folder, "community.yaml"), JSON.stringify(community));
  return folder;
}

const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const card = (page, name) => page.getByRole("region", { name, exact: true });
const press = (scope, name) => button(scope, name).click();
const sees = (scope, text) => scope.getByText(text).first().waitFor();
const open = (page, path) => page.evaluate((hash) => (location.hash = hash), path);

async function expectAccessible(page) {
  expect(await accessibilityFindings(page), page.url()).to.deep.equal([]);
}

describeInBrowser("the web app", function () {
  this.bail(true);
  let browser, service, seller, buyer, operator;

  const api = async (path) => (await fetch(`${service.url}/api/${path}`)).json();

  async function neighbour(name, options) {
    const visitor = await newVisitor(browser, options);
    const wallet = new InjectedWallet(name);
    await wallet.install(visitor.page);
    await visitor.page.goto(service.url);
    return { ...visitor, wallet, name };
  }

  async function connect(page, walletName) {
    await press(page, "Connect");
    await page.getByRole("dialog").getByText(walletName, { exact: true }).click();
    await page.getByRole("dialog").waitFor({ state: "detached" });
  }

  async function fillOrder(page, side, kwh, price) {
    await open(page, "/member/trade");
    await page.getByRole("radio", { name: side }).check();
    await page.getByLabel("From", { exact: true }).selectOption("12:00");
    await page.getByLabel("Until").selectOption("13:00");
    await page.getByLabel("Energy", { exact: true }).fill(kwh);
    await page.getByLabel(/est price/).fill(price);
  }

  async function nextDay(date) {
    await press(operator.page, "Next day");
    await sees(operator.page, `It is now ${date}`);
  }

  async function verify(page) {
    await press(page, "Verify");
    return verdictOn(page);
  }

  async function verdictOn(page) {
    const verdict = card(page, "Check this day yourself");
    await verdict.getByText(/The chain was read through|could not be finished/).waitFor();
    return verdict.innerText();
  }

  /** Verifies the day while the service's answers at one path are changed on their way. */
  async function verifyUnderLie({ page }, path, change) {
    await open(page, "/market");
    await card(page, "Prices").waitFor();
    await page.route(
      (url) => url.pathname === path,
      async (route) => {
        const json = await (await route.fetch()).json();
        change(json);
        await route.fulfill({ json });
      },
    );
    await open(page, `/audit/${DAY}`);
    const verdict = await verify(page);
    await page.unrouteAll({ behavior: "wait" });
    expect(verdict).to.include("Not verified").and.not.include("Verified");
    return verdict;
  }

  before(async () => {
    [browser, service] = await Promise.all([launchChromium(), serveDemo(writeCommunity())]);
    seller = await neighbour("home-02");
    buyer = await neighbour(MARKUP, { colorScheme: "dark" });
    operator = await newVisitor(browser, { viewport: DESKTOP });
    await operator.page.goto(`${service.url}/#/operator/members`);
  });

  afterEach(async function () {
    if (!this.currentTest.isFailed()) return;
    for (const { page } of [seller, buyer, operator]) {
      console.error(page.url(), (await page.locator("main").innerText()).replace(/\s+/g, " "));
    }
  });

  after(() => Promise.all([browser?.close(), service?.stop()]));

  it("welcomes a visitor, who can reach a wallet by keyboard alone", async () => {
    const { page } = seller;
    await sees(page, "Worked <i>example</i> is an energy community of 1 member.");
    await expectAccessible(page);
    const focused = () => page.evaluate(() => document.activeElement.innerText);
    const tabTo = async (text) => {
      for (let stop = 0; stop < 20 && !(await focused()).startsWith(text); stop++) {
        await page.keyboard.press("Tab");
      }
    };
    await page.keyboard.press("Tab");
    await tabTo("Connect");
    await page.keyboard.press("Enter");
    await sees(page, "Demo wallets");
    await expectAccessible(page);
    await page.keyboard.press("Escape");
    await page.getByRole("dialog").waitFor({ state: "detached" });
    expect(await focused()).to.equal("Connect");
    await page.keyboard.press("Enter");
    await sees(page, "Test wallet");
    await tabTo("Test wallet");
    await page.keyboard.press("Enter");
    await sees(page, "This wallet is not a member yet");
  });

  it("offers to add the network to a wallet on another, and takes no for an answer", async () => {
    const { page, wallet } = seller;
    await sees(page, "Your wallet is on another network");
    wallet.declinesNext = true;
    await press(page, "Switch network");
    await sees(page, "You declined in your wallet");
    await expectAccessible(page);
    expect(wallet.chainId).to.equal("0x1");

    await press(page, "Switch network");
    await page.getByText("Your wallet is on another network").waitFor({ state: "detached" });
    expect(Number(wallet.chainId)).to.equal(31337);
  });

  it("lets two neighbours ask to join, and keeps markup in a name as text", async () => {
    // The buyer's wallet is still on the wrong network, and is moved when it has to sign.
    await connect(buyer.page, "Test wallet");
    await connect(operator.page, "Operator");
    for (const { page, name } of [seller, buyer]) {
      await page.getByLabel("Your name").fill(name);
      if (page === seller.page) {
        await page.getByText("Put me on the map").click();
        await page.getByLabel("East").fill("120.5");
        await press(page, "Ask to join");
        await sees(page, "Enter a number");
        await page.getByLabel("North").fill("-40");
      }
      await press(page, "Ask to join");
      await sees(page, "Your request is with the operator");

      const requests = card(operator.page, "Requests to join");
      await sees(requests, name);
      await press(requests.getByRole("listitem"), "Admit");
      if (page === seller.page) await sees(operator.page, "120.5 m east and -40 m north");
      await press(operator.page.getByRole("dialog"), "Admit");
      await sees(card(operator.page, "Members"), name);
      await sees(requests, "Nobody is waiting");
      await page.getByRole("heading", { name, exact: true }).waitFor();
    }
    for (const { page } of [buyer, operator]) {
      expect(await page.locator("#app b, img[src=x], .brand i").count()).to.equal(0);
    }
    expect((await api("members/2")).location).to.deep.equal({ x: 120.5, y: -40 });
    expect((await api("members/3")).location).to.equal(null);
  });

  it("explains a contract's refusal, and a mistyped number", async () => {
    const { page } = buyer;
    await fillOrder(page, "Buy", "two", "0.25");
    await press(page, "Place bid");
    await sees(page, "Enter a number, such as 2.5.");
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.type("2");
    await page.keyboard.press("Enter");
    await sees(page, "would need €0.50, but funds and credit come to €0.00. Deposit more");
    await expectAccessible(page);
  });

  it("takes their deposits", async () => {
    for (const { page } of [seller, buyer]) {
      await open(page, "/member");
      await press(page, "Deposit");
      await press(page, "Get play money");
      await sees(page, "In your wallet: €100.00");
      await page.getByLabel("Amount").fill("20");
      await press(page.getByRole("dialog"), "Deposit");
      await sees(card(page, "Balance"), "€20.00");
    }
  });

  it("places nothing when the signature is rejected, and keeps what was typed", async () => {
    const { page, wallet } = seller;
    await fillOrder(page, "Sell", "3", "0,18");
    wallet.declinesNext = true;
    await press(page, "Place offer");
    await sees(page, "You declined in your wallet");
    expect((await api("orders")).total).to.equal(0);

    await press(page, "Place offer");
    await sees(page, "Offer: 3 kWh, 12:00–13:00, at least €0.18");
    expect(wallet.signed.at(-1)).to.deep.include({
      day: String(Date.parse(DAY) / 86_400_000),
      legs: [{ slot: "12", side: "1", wh: "3000", limitMicros: "180000" }],
    });
  });

  it("places a bid, cancels it, and places another", async () => {
    const { page, wallet } = buyer;
    await fillOrder(page, "Buy", "5", "0.29");
    await press(page, "Place bid");
    await press(page, "Cancel");
    await sees(card(page, "Your latest orders"), "Cancelled");

    await wallet.moveTo("0x1");
    await sees(page, "Your wallet is on another network");
    await fillOrder(page, "Buy", "2", "0.25");
    await sees(page, "€0.50 of your balance is set aside");
    await press(page, "Place bid");
    await sees(page, "Bid: 2 kWh, 12:00–13:00, at most €0.25");
  });

  it("clears the day when its gate closes", async () => {
    await nextDay("Wednesday 4 June");
    await sees(card(seller.page, "Your latest trades"), "Sold to member 3");
    await sees(card(buyer.page, "Your latest trades"), "2 kWh at €0.18");
  });

  it("reads the operator's meter files, and names what is wrong with one", async () => {
    const { page } = operator;
    const choose = (text) =>
      page
        .locator("input[type=file]")
        .setInputFiles({ name: "meter.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
    await open(page, "/operator/meters");
    await choose("nothing to read here");
    await page.getByRole("listitem", { name: "meter.csv" }).getByRole("alert").waitFor();
    await page.getByRole("button", { name: /^Remove/ }).click();

    for (const [index, atNoon] of ["3,0", "0,4", "3,0"].entries()) {
      await choose(noonFile(DAY, atNoon));
      await sees(card(page, "Upload meter files"), index === 1 ? "4 kWh fed in" : "3 kWh drawn");
      await page.getByLabel("Whose meter").selectOption({ index: index + 1 });
      await button(page, "Save 1 file").waitFor();
      if (index === 0) await expectAccessible(page);
      await press(page, "Save 1 file");
      await page.getByLabel("Whose meter").waitFor({ state: "detached" });
    }
    await button(page, "Take back").waitFor();
  });

  it("settles the day, and shows both the right bill", async () => {
    await nextDay("Thursday 5 June");
    const billOf = async ({ page }) => {
      await open(page, `/member/bills/${DAY}`);
      await sees(card(page, "Your bill"), /(Sold|Bought) ahead/);
      await sees(card(page, "Your bill"), /Energy (to|from) neighbours/);
      return (await card(page, "Your bill").innerText()).replace(/\s+/g, " ");
    };
    expect(await billOf(seller))
      .to.include("You earn €0.79 Plain tariff: earn €0.40 You are €0.39 better off")
      .and.include("Sold ahead 2 kWh at €0.18 €0.36")
      .and.include("Added to your balance €0.79 ");
    expect(await billOf(buyer))
      .to.include("You pay €0.63 Plain tariff: pay €0.90 You are €0.27 better off")
      .and.include("Bought ahead 2 kWh at €0.18 €0.36")
      .and.include("Taken from your balance €0.63 ");
  });

  it("reads a chart off by keyboard, in the community's time", async () => {
    const chart = seller.page.getByRole("figure");
    await chart.locator("canvas").waitFor();
    await chart.getByRole("img").press("Home");
    await sees(chart, "00:00–01:00");
    await sees(chart, "To neighbours 0 kWh");
    for (let hour = 1; hour <= 12; hour++) {
      await seller.page.keyboard.press("ArrowRight");
      await sees(chart, `${String(hour).padStart(2, "0")}:00–`);
    }
    await sees(chart, "To neighbours 4 kWh");
  });

  it("gives a member their statement", async () => {
    const { page } = buyer;
    await page.getByLabel("First day").fill(DAY);
    await sees(card(page, "Statement"), "Bills for 1 day");
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      press(page, "Your statement as CSV"),
    ]);
    expect(readFileSync(await download.path(), "utf8")).to.match(/0\.62666[67]/);
  });

  it("verifies the day through the wallet, and loads the audit only then", async () => {
    const { page, requested } = seller;
    const hasLoadedAudit = () => requested.some((url) => url.includes("/worker-"));
    expect(hasLoadedAudit()).to.equal(false);
    await page.getByRole("link", { name: "Check this bill" }).click();
    expect(await verdictOn(page))
      .to.include("Verified: this day matches the chain")
      .and.include("1 trade: signed")
      .and.include("3 bills: signed")
      .and.include("Not checked: how the saving was split")
      .and.include("Taken as given")
      .and.include("your wallet, Test wallet");
    expect(hasLoadedAudit()).to.equal(true);
    expect(requested.filter((url) => url.endsWith("/rpc"))).to.deep.equal([]);
    await expectAccessible(page);
  });

  it("recomputes every bill for the operator, through an endpoint that they name", async () => {
    const { page } = operator;
    await open(page, `/audit/${DAY}`);
    await page.getByLabel("Read the chain through").selectOption("An endpoint that I name");
    await page.getByLabel("RPC endpoint").fill(`${service.url}/rpc`);
    expect(await verify(page))
      .to.include("Every bill was worked out again from the readings")
      .and.include(`read through ${service.url},`);
  });

  it("fails to verify when the API lies", async () => {
    const aboutBill = await verifyUnderLie(buyer, `/api/days/${DAY}/bills`, ({ items }) => {
      items[2].bill = "0.500000";
    });
    expect(aboutBill).to.match(
      /Member 3: The bill is shown as 0.500000, but the chain gives 0.62666/,
    );
    await expectAccessible(buyer.page);

    const aboutSaving = await verifyUnderLie(buyer, `/api/members/3/days/${DAY}`, (own) => {
      Object.assign(own.bill, { gridOnly: "1.200000", saving: "0.573333" });
      own.netWh[12] = 4000;
    });
    expect(aboutSaving).to.include("The total of your readings is not as the chain has it");

    const aboutSigners = await verifyUnderLie(buyer, `/api/days/${DAY}`, ({ settlements }) => {
      settlements[0].signers.push(9);
    });
    expect(aboutSigners).to.include("A settlement or its signers is not as the chain has it");

    const aboutEvidence = await verifyUnderLie(operator, `/api/evidence/${DAY}.json`, (file) => {
      file.members[0].netWh[12] = 1;
    });
    expect(aboutEvidence).to.include(`${DAY}.json was altered`);
  });

  it("pays out a withdrawal once its notice has run", async () => {
    const { page, wallet } = seller;
    await open(page, "/member");
    await press(page, "Withdraw");
    await page.getByLabel("Amount").fill("5");
    await press(page, "Give notice");
    await sees(page, "You can collect it from Fri 6 Jun, 04:0");
    expect(await button(page, "Collect").count()).to.equal(0);
    await press(page, "Skip ahead");
    await press(page, "Collect");
    await sees(card(page, "Money in and out"), "Withdrawal");

    const { addresses } = await api("community");
    const node = new JsonRpcProvider(`${service.url}/rpc`, 31337, { staticNetwork: true });
    const abi = [
      "function balanceOf(address) view returns (uint256)",
      "function decimals() view returns (uint8)",
    ];
    const token = new Contract(addresses.token, abi, node);
    const [held, decimals] = await Promise.all([token.balanceOf(wallet.address), token.decimals()]);
    node.destroy();
    expect(held).to.equal((100n - 20n + 5n) * 10n ** decimals);
  });

  it("sets an orchestrator's limits, and a tariff", async () => {
    await open(seller.page, "/member/settings");
    await seller.page.getByRole("radio", { name: "It trades for me" }).check();
    await seller.page.getByLabel("Most energy").fill("1.5");
    await seller.page.getByLabel("Sell for at least").fill("0.12");
    await press(seller.page, "Save");
    await sees(seller.page, "Saved.");
    await open(seller.page, "/member/trade");
    await sees(seller.page, "Your orchestrator also orders for you");
    expect((await api("members/2")).mandate.limits).to.deep.equal({
      maxSlotWh: 1500,
      maxBidMicros: 400_000,
      minOfferMicros: 120_000,
    });

    const { page } = operator;
    await open(page, "/operator/tariff/2025-06-09");
    await page.getByLabel("From", { exact: true }).selectOption("22:00");
    await card(page, "A day's tariff").getByLabel("The supplier charges").fill("0.21");
    await press(page, "Publish the tariff");
    await sees(page, "Published with other prices");
    const { importMicros } = (await api("days/2025-06-09")).tariff;
    expect(importMicros.slice(21)).to.deep.equal([300_000, 210_000, 210_000]);
  });

  it("lets the operator pay into the reserve, and collect from it", async () => {
    const { page } = operator;
    const { operator: address } = await api("community");
    const held = async () => parseMoney((await api(`wallets/${address}`)).tokens);
    const move = async (action, amount, confirmation) => {
      await page.getByLabel("Amount").fill(amount);
      await press(page.getByRole("dialog"), action);
      await sees(page, confirmation);
    };
    const before = await held();
    await open(page, "/operator");
    await press(page, "Pay in");
    await press(page, "Get play money");
    await button(page, "Use all").waitFor();
    await move("Pay in", "7", "€7.00 paid into the reserve.");
    await press(page, "Collect");
    await move("Collect", "2.50", "€2.50 is in your wallet.");
    expect((await held()) - before).to.equal(parseMoney("95.50"));
  });

  it("lets the operator suspend a member, and set their credit", async () => {
    const { page } = operator;
    await open(page, "/operator/members");
    await press(page, "Change member 3");
    await page.getByLabel("Status").selectOption("Suspended");
    await page.getByLabel("Credit", { exact: true }).fill("12.5");
    await press(page, "Save");
    await open(buyer.page, "/member");
    await sees(buyer.page, "The operator has suspended you");
    expect(await api("members/3")).to.include({ status: "suspended", creditLimit: "12.500000" });
  });

  it("has no serious accessibility finding in any view, light or dark", async () => {
    const tour = async ({ page }, stops) => {
      for (const [path, heading] of Object.entries(stops)) {
        await open(page, path);
        await card(page, heading).waitFor();
        await expectAccessible(page);
        const overflow = () => document.documentElement.scrollWidth - innerWidth;
        expect(await page.evaluate(overflow), path).to.equal(0);
      }
    };
    const members = {
      "/member": "Your day",
      "/member/trade": "Your latest trades",
      "/member/bills": "Your bill",
      "/member/settings": "Your membership",
      [`/market/${DAY}`]: "Order book",
    };
    await Promise.all([
      tour(seller, members),
      tour(buyer, members),
      tour(operator, {
        "/operator": "Days",
        "/operator/members": "Members",
        "/operator/tariff": "A day's tariff",
        "/operator/statements": "Summary",
      }),
    ]);
  });

  it("says when something cannot be loaded, and recovers", async () => {
    const { page } = buyer;
    await page.route("**/api/members/3/days?*", (route) => route.abort());
    await open(page, "/member/bills");
    await sees(page.getByRole("alert"), "The service cannot be reached");
    await page.unrouteAll({ behavior: "wait" });
    // A live update may have got there first.
    await button(page, "Try again").evaluateAll((found) => found[0]?.click());
    await card(page, "Your bill").waitFor();
  });

  it("ends the session when the wallet is disconnected", async () => {
    const { page } = buyer;
    const status = () => page.evaluate(async () => (await fetch("/api/members/3/bills")).status);
    expect(await status()).to.equal(200);
    await page.getByRole("button", { name: /^Wallet:/ }).click();
    await Promise.all([
      page.waitForResponse((response) => response.request().method() === "DELETE"),
      press(page, "Disconnect"),
    ]);
    expect(await status()).to.equal(401);
  });

  it("loaded nothing from another host, and broke no rule of its content security policy", () => {
    for (const { requested, complaints } of [seller, buyer, operator]) {
      const origins = new Set(requested.map((url) => new URL(url).origin));
      expect([...origins]).to.deep.equal([service.url]);
      expect(complaints).to.deep.equal([]);
    }
  });
});
