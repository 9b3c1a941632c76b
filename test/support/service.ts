import { expect } from "chai";
import { Wallet } from "ethers";
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pino } from "pino";
import { developmentPrivateKey } from "../../server/network/keys/keyring.ts";
import { sleep } from "../../server/network/rpc.ts";
import {
  applicationMessage,
  digestOf,
  orderMessage,
} from "../../server/client/contracts/typed-data.ts";
import { parseDay } from "../../server/core/calendar.ts";
import { ROUTES } from "../../server/http/api/routes.ts";
import { failure } from "../../server/http/api/values.ts";
import { startService } from "../../server/http/service.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { BIN } from "./cli.ts";
import { printed } from "./nodes.ts";
import { scratchFolder } from "./scratch.ts";

const UNLIMITED = { perTenSeconds: 1e6, costlyPerMinute: 1e6 };

/** As `workedExample` derives them. They add up to exactly 0.60, which costs one a millionth. */
export const WORKED_BILLS = ["-0.433334", "0.266667", "0.766667"];

export const seconds = (time) => Date.parse(time) / 1000;

/** A service in this process that has caught up. It moves only when a test calls `pass`. */
export async function serviceFor(
  folder,
  { state = scratchFolder(), catchUp = true, ...options } = {},
) {
  const logged = [];
  const service = await startService({
    community: await loadCommunity(folder),
    state,
    demo: false,
    host: "127.0.0.1",
    port: 0,
    intervalMs: 3_600_000,
    limits: UNLIMITED,
    log: pino({ level: "debug" }, { write: (line) => logged.push(line) }),
    ...options,
  });
  const pass = async () => {
    service.live.failures.resetBackoff();
    await service.live.scheduler.pass();
  };
  if (catchUp) await pass();
  return { ...service, state, logged, pass, api: new Client(service.url) };
}

/** `commonwatt serve` as a process of its own. `ready` gives its URL. */
export function spawnService(args, options = {}) {
  const child = spawn(process.execPath, [BIN, "serve", ...args], options);
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) child[name].on("data", (text) => (output[name] += text));
  const ready = printed(child, /Serving .* at (http:\S+)\n/).then(([, url]) => url);
  return { child, output, ready };
}

/** A development wallet of a state folder, such as `operator` or `wallet/home-01`. */
export function walletIn(state, role) {
  const secret = readFileSync(join(state, "development.key"), "utf8").trim();
  return new Wallet(developmentPrivateKey(secret, role));
}

export const sign = (wallet, message) => wallet.signingKey.sign(digestOf(message)).serialized;

export function signedOrder(wallet, addresses, { gate = "day-ahead", ...order }) {
  const message = orderMessage(addresses, { ...order, gate, day: parseDay(order.day) });
  return { ...order, gate, signature: sign(wallet, message) };
}

/** Names the community's metering key, as a member without a device does. */
export function signedApplication(
  wallet,
  { addresses, meteringKey },
  name,
  address = wallet.address,
) {
  const limits = { maxSlotWh: 10_000, maxBidMicros: 1_000_000, minOfferMicros: 0 };
  const mandate = { orchestrator: meteringKey, meterKey: meteringKey, limits };
  const signature = sign(wallet, applicationMessage(addresses, address, mandate));
  return { wallet: address, name, mandate, signature };
}

export async function until(condition) {
  while (!(await condition())) await sleep(25);
}

/** Calls routes by name, and holds every answer to the route's schema. */
export class Client {
  constructor(url, routes = ROUTES) {
    this.routes = routes;
    this.url = url;
    this.cookie = "";
  }

  /** `parts` holds the path's parameters, the query and the `body`. */
  async call(name, { body, headers, ...parts } = {}) {
    const route = this.routes[name];
    const path = route.path.replace(/\{(\w+)\}/g, (_, key) => encodeURIComponent(parts[key]));
    const query = Object.entries(parts).filter(([key]) => !route.path.includes(`{${key}}`));
    const isFile = route.body === "file";
    const type = isFile ? "application/octet-stream" : "application/json";
    const response = await fetch(`${this.url}${path}?${new URLSearchParams(query)}`, {
      method: route.method,
      headers: { "content-type": type, cookie: this.cookie, ...headers },
      body: isFile ? body : JSON.stringify(body),
    });
    this.cookie = response.headers.get("set-cookie")?.split(";")[0] ?? this.cookie;
    const text = await response.text();
    const isJson = response.headers.get("content-type").startsWith("application/json");
    const answer = isJson ? JSON.parse(text) : text;
    const schema = response.ok ? route.response : failure;
    if (isJson && schema) expect(schema.parse(answer), `the answer of ${name}`).to.eql(answer);
    return { status: response.status, headers: response.headers, body: answer, text };
  }

  /** The answer of a call that must succeed. */
  async ok(name, parts) {
    const { status, body, text } = await this.call(name, parts);
    expect(status, `${name}: ${text}`).to.be.oneOf([200, 201]);
    return body;
  }

  /** The status, code and message of a call that must fail, in one line. */
  async refusal(name, parts) {
    const { status, body } = await this.call(name, parts);
    return `${status} ${body.error?.code}: ${body.error?.message}`;
  }

  async all(name, parts = {}) {
    const items = [];
    for (let offset = 0; offset !== null;) {
      const page = await this.ok(name, { limit: 1000, ...parts, offset });
      items.push(...page.items);
      offset = page.next;
    }
    return items;
  }

  /** Another client, signed in with this wallet. */
  async as(wallet, address = wallet.address) {
    const client = new Client(this.url);
    const { message } = await client.ok("challenge", { body: { address } });
    await client.ok("signIn", { body: { message, signature: await wallet.signMessage(message) } });
    return client;
  }

  async rpc(body, headers = {}) {
    const response = await fetch(`${this.url}/rpc`, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify(body),
    });
    return response.json();
  }
}

/** `commonwatt serve` on a folder, with the operator link that it prints. */
export async function serveWithLink(folder, more = [], options = { cwd: scratchFolder() }) {
  const child = spawn(process.execPath, [BIN, "serve", folder, "--port", "0", ...more], options);
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) child[name].on("data", (text) => (output[name] += text));
  const [, link, url, token] = await printed(child, /Operator link.*: ((\S+)\/#\/enter\/(\S+))\n/);
  return { child, output, link, url, token };
}
