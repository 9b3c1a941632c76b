// The service as users meet it: a process of its own, with its default limits, over loopback.
import { spawn } from "node:child_process";
import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { Agent, request } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { json } from "node:stream/consumers";
import { Messages } from "../../server/client/messages.ts";
import { writeExample } from "../../server/community/example.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { parseDay } from "../../server/core/calendar.ts";
import type { NewOrder, OrderInfo } from "../../server/http/api/market.ts";
import type { CommunityInfo } from "../../server/http/api/service.ts";
import type { Page } from "../../server/http/api/values.ts";
import { keyFrom } from "../../server/network/keys/key.ts";
import { developmentPrivateKey } from "../../server/network/keys/keyring.ts";
import { sleep } from "../../server/network/rpc.ts";
import { timed } from "./benchmark.ts";
import type { Benchmark, Figure } from "./benchmark.ts";

const BIN = resolve(import.meta.dirname, "../launcher/commonwatt.js");
const MEMBERS = 100;
const ORDERS_EACH = 40;
const ORDERS_ALONE = 100;
const PROBE_MS = 25;
const IDLE_PROBES = 40;

const agent = new Agent({ keepAlive: true });

interface Running {
  url: string;
  child: ChildProcess;
}

export const benchmark: Benchmark = async () => {
  const folder = mkdtempSync(join(tmpdir(), "commonwatt-bench-"));
  try {
    return [
      ...(await relaying(join(folder, "orders"))),
      await reading(join(folder, "equilibrium"), "equilibrium"),
      await reading(join(folder, "auction"), "auction"),
    ];
  } finally {
    agent.destroy();
    rmSync(folder, { recursive: true, force: true });
  }
};

async function relaying(folder: string): Promise<Figure[]> {
  await writeExample(folder, { members: MEMBERS, days: 1, slotMinutes: 60, market: "nearest" });
  let service = await start(folder);
  try {
    const community = await call<CommunityInfo>(service, "/api/community");
    const wallets = await ordersByWallet(folder, community);
    const send = async (orders: readonly NewOrder[]): Promise<string[]> => {
      const placed: string[] = [];
      for (const order of orders) placed.push(markOf(await call(service, "/api/orders", order)));
      return placed;
    };
    const alone = await timed(() => send(wallets.slice(0, ORDERS_ALONE).map(([first]) => first!)));
    const cpuBefore = await cpuSecondsOf(service);
    const together = await timed(() => Promise.all(wallets.map((orders) => send(orders.slice(1)))));
    const cpuSeconds = (await cpuSecondsOf(service)) - cpuBefore;
    await stop(service, "SIGKILL");

    service = await start(folder);
    const found = new Set<string>();
    for (let offset: number | null = 0; offset !== null;) {
      const path: string = `/api/orders?day=${community.openBooks[0]!.day}&limit=1000&offset=${offset}`;
      const page: Page<OrderInfo> = await call(service, path);
      for (const order of page.items) found.add(markOf(order));
      offset = page.next;
    }
    const acknowledged = [...alone.result, ...together.result.flat()];
    const lost = acknowledged.filter((mark) => !found.has(mark)).length;
    const rate = (together.result.flat().length / together.ms) * 1000;
    const rateAlone = (ORDERS_ALONE / alone.ms) * 1000;
    return [
      {
        name: `Signed orders put on the chain, from ${MEMBERS} wallets at once`,
        measured: `${rate.toFixed(0)} a second, ${(rate / rateAlone).toFixed(1)} times as many`,
        baseline: `${rateAlone.toFixed(0)} a second, one to a transaction`,
        target: { text: "at least 500 a second", met: rate >= 500 },
      },
      {
        name: "The service's processor time for each of those orders",
        measured: `${((1000 * cpuSeconds) / (MEMBERS * ORDERS_EACH)).toFixed(2)} ms`,
        baseline: "2 ms is 500 a second on one core",
      },
      {
        name: "Acknowledged orders lost to a kill straight after the last",
        measured: String(lost),
        baseline: `${acknowledged.length} acknowledged`,
        target: { text: "none", met: lost === 0 },
      },
    ];
  } finally {
    await stop(service);
  }
}

async function reading(folder: string, market: string): Promise<Figure> {
  await writeExample(folder, { members: MEMBERS, days: 1, market });
  const service = await start(folder);
  try {
    const { lastSettled } = await call<CommunityInfo>(service, "/api/community");
    const probe = async (): Promise<number> =>
      (await timed(() => call(service, `/api/days/${lastSettled}`))).ms;
    // Sent on a beat, answered or not, so that a stall counts for every read that it holds up.
    const probes = async (goOn: (sent: number) => boolean): Promise<number[]> => {
      const sent: Promise<number>[] = [];
      for (; goOn(sent.length); await sleep(PROBE_MS)) sent.push(probe());
      return (await Promise.all(sent)).sort((a, b) => a - b);
    };
    const idle = await probes((sent) => sent < IDLE_PROBES);
    let isSolved = false;
    const [day, busy] = await Promise.all([
      timed(() => call(service, "/api/demo/next-day", {})).finally(() => (isSolved = true)),
      probes(() => !isSolved),
    ]);
    const at = (sorted: number[], share: number): number =>
      sorted[Math.ceil(share * sorted.length) - 1]!;
    const [median, high, longest] = [0.5, 0.95, 1].map((share) => at(busy, share).toFixed(0));
    return {
      name: `A read while a day of ${MEMBERS} members is traded by ${market} and another settled`,
      measured: `median ${median} ms, 95% within ${high} ms, longest ${longest} ms`,
      baseline: `median ${at(idle, 0.5).toFixed(0)} ms when idle; the work takes ${(day.ms / 1000).toFixed(1)} s`,
      target: { text: "95% within 250 ms", met: at(busy, 0.95) <= 250 },
    };
  } finally {
    await stop(service);
  }
}

/** Signed beforehand, since each wallet signs on a device of its own. */
async function ordersByWallet(
  folder: string,
  { addresses, contractsVersion, openBooks }: CommunityInfo,
): Promise<NewOrder[][]> {
  const secret = readFileSync(join(folder, "state", "development.key"), "utf8").trim();
  const { day, gate } = openBooks[0]!;
  return (await loadCommunity(folder)).members.map(({ id }, index) => {
    const key = keyFrom(developmentPrivateKey(secret, `wallet/${id}`));
    const side = index % 2 === 0 ? ("offer" as const) : ("bid" as const);
    return Array.from({ length: 1 + ORDERS_EACH }, (_, count) => {
      const legs = [{ slot: count % 24, side, wh: 500, limitMicros: 200_000 }];
      const order = { member: index + 1, day, gate, nonce: count + 1, legs };
      const message = new Messages({ ...addresses, version: contractsVersion }).order({
        ...order,
        day: parseDay(day)!,
      });
      return { ...order, signature: key.sign(message.digest) };
    });
  });
}

async function cpuSecondsOf({ url }: Running): Promise<number> {
  const metrics = await (await fetch(`${url}/api/metrics`)).text();
  return Number(/^process_cpu_seconds_total (.*)$/m.exec(metrics)![1]);
}

function markOf({ order, member, nonce }: OrderInfo): string {
  return `${order} ${member} ${nonce}`;
}

async function start(folder: string): Promise<Running> {
  const args = [BIN, "serve", folder, "--demo", "--port", "0", "--state", join(folder, "state")];
  const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "ignore"] });
  for await (const line of createInterface(child.stdout)) {
    const url = /^Serving .* at (\S+)$/.exec(line)?.[1];
    if (url) return { url, child };
  }
  throw new Error(`the service ended before it was ready: ${args.join(" ")}`);
}

async function stop({ child }: Running, signal: NodeJS.Signals = "SIGTERM"): Promise<void> {
  if (child.kill(signal)) await once(child, "exit");
}

/** Node's own client costs a fraction of `fetch`, and it shares the cores with the service. */
function call<T>({ url }: Running, path: string, body?: object): Promise<T> {
  return new Promise((done, fail) => {
    const options = {
      agent,
      method: body ? "POST" : "GET",
      headers: { "content-type": "application/json" },
    };
    request(url + path, options, (response) => {
      json(response).then((answer) => {
        if (response.statusCode! < 300) done(answer as T);
        else fail(new Error(`${path}: ${JSON.stringify(answer)}`));
      }, fail);
    })
      .on("error", fail)
      .end(JSON.stringify(body));
  });
}
