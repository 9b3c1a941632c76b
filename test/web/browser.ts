import { expect } from "chai";
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { BIN } from "../support/cli.ts";
import { printed, stop } from "../support/nodes.ts";
import { scratchFolder } from "../support/scratch.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const MISSING = "needs Chromium on PATH, or its path in COMMONWATT_CHROMIUM";
const OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];

export const PHONE = { width: 390, height: 844 };
export const DESKTOP = { width: 1280, height: 800 };

function findChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    NAMES.map((name) => join(folder, name)),
  );
  return process.env.COMMONWATT_CHROMIUM || onPath.find(existsSync);
}

/** A suite that needs a browser. Without one it is skipped with a reason, and in CI it fails. */
export function describeInBrowser(title, suite) {
  if (findChromium()) return describe(title, suite);
  return describe(title, () => {
    if (process.env.CI === "true") it("has a browser", () => expect.fail(`CI ${MISSING}`));
    else it(`skipped: ${MISSING}`);
  });
}

export async function launchChromium() {
  const { chromium } = await import("playwright-core");
  return chromium.launch({ executablePath: findChromium(), args: OFFLINE });
}

/** `commonwatt serve` as a demo of this community, in a process of its own. */
export async function serveDemo(folder) {
  const args = [BIN, "serve", folder, "--demo", "--port", "0", "--state", scratchFolder()];
  const child = spawn(process.execPath, args);
  const [, url] = await printed(child, /Serving .* at (http:\S+)\n/);
  return { url, stop: () => stop(child) };
}

/**
 * A person's own browser, far from the community's time zone. `complaints` gathers uncaught errors
 * and breaches of the content security policy, and `requested` every URL that it loads.
 */
export async function newVisitor(browser, options = {}) {
  const context = await browser.newContext({
    viewport: PHONE,
    timezoneId: "Pacific/Auckland",
    reducedMotion: "reduce",
    ...options,
  });
  context.setDefaultTimeout(60_000);
  const page = await context.newPage();
  const complaints = [];
  const requested = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => {
    const isStatus = message.text().startsWith("Failed to load resource");
    if (message.type() === "error" && !isStatus) complaints.push(message.text());
  });
  context.on("request", (request) => requested.push(request.url()));
  return { page, complaints, requested };
}

/** Waits until nothing on the page is loading, then gives axe's serious and critical findings. */
export async function accessibilityFindings(page) {
  await page.waitForFunction(() => !document.querySelector(".skeleton, .spinner"));
  if (!(await page.evaluate(() => "axe" in window))) {
    await page.evaluate(createRequire(import.meta.url)("axe-core").source);
  }
  const violations = await page.evaluate(async () => {
    return (await window.axe.run({ resultTypes: ["violations"] })).violations;
  });
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(" ")}`);
}
