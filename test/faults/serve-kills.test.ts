import { expect } from "chai";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { sleep } from "../../server/network/rpc.ts";
import { daysBetween, formatDay, parseDay } from "../../server/core/calendar.ts";
import { parseMoney, sumMoney } from "../../server/core/units.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";
import { auditOf, balancesOf, smallExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";
import { Client, serviceFor, signedOrder, spawnService, walletIn } from "../support/service.ts";

const SWITCH = import.meta.resolve("../support/kill-switch.ts");
const KILLS = 20;
const DEPOSIT_MICROS = 10_000_000_000n;

/** `fetch` throws this kind when the other end goes away. Anything else is a failure of the test. */
const untilKilled = (error) => {
  if (!(error instanceof TypeError && error.cause)) throw error;
};

describe("killing serve", () => {
  it("at seeded points, with orders in flight and days closing, loses and doubles nothing", async () => {
    const folder = await smallExample({ members: 5, days: 2, market: "auction" });
    const state = scratchFolder();
    const random = seededRandom(6);
    /** All that the service has ever said was done. */
    const said = { orders: [], settlements: new Map() };
    /** Each member's order that has had no answer, which is sent again as it was. */
    const unanswered = new Map();

    const keepOrdering = async (api, member) => {
      const wallet = walletIn(state, `wallet/home-0${member}`);
      const { addresses, openBooks, today } = await api.ok("community");
      let { nextNonce: nonce } = await api.ok("wallet", { wallet: wallet.address });
      let day = openBooks[0]?.day ?? today;
      for (;;) {
        if (!unanswered.has(member)) {
          const legs = [
            {
              slot: nonce % 24,
              side: member % 2 ? "offer" : "bid",
              wh: 100 + nonce,
              limitMicros: 200_000,
            },
          ];
          unanswered.set(member, signedOrder(wallet, addresses, { member, nonce, day, legs }));
        }
        const { status, body } = await api.call("placeOrder", { body: unanswered.get(member) });
        unanswered.delete(member);
        if (status < 300) {
          said.orders.push(body);
          nonce = body.nonce + 1;
        } else {
          expect(body.error.code).to.be.oneOf(["GateClosed", "TooManyOrders"]);
          day = (await api.ok("community")).openBooks[0]?.day ?? day;
        }
      }
    };
    const keepClosingDays = async (api) => {
      for (;;) {
        const { lastSettled: day } = await api.ok("demoNextDay");
        said.settlements.set(day, await settlementOf(api, day));
      }
    };
    const settlementOf = async (api, day) => [
      await api.ok("day", { day }),
      await api.all("dayBills", { day }),
    ];

    const tally = { kills: 0, inFlight: 0, torn: 0 };
    while (tally.inFlight < KILLS) {
      // Most kills fall in the middle of a write. The others fall anywhere, such as before a reply.
      const isTimed = random.uniform() < 0.3;
      const [killAt, afterMs] = [random.uniform(20, 140), random.uniform(0, 600)];
      const env = {
        ...process.env,
        NODE_OPTIONS: `--import ${SWITCH}`,
        KILL_AT: isTimed ? "1e9" : String(killAt),
      };
      const args = [folder, "--demo", "--state", state, "--port", "0", "--page-size", "4"];
      const { child, output, ready } = spawnService(args, { env });
      const ended = once(child, "close");
      try {
        const url = await ready.catch(() => undefined);
        if (url) {
          const api = new Client(url);
          const work = [
            ...[1, 2, 3, 4].map((member) => keepOrdering(api, member)),
            keepClosingDays(api),
          ];
          if (isTimed) void sleep(afterMs).then(() => child.kill("SIGKILL"));
          await Promise.all(work.map((each) => each.catch(untilKilled)));
          if (unanswered.size > 0) tally.inFlight++;
        }
      } finally {
        child.kill("SIGKILL");
      }
      expect((await ended)[1], output.stderr).to.equal("SIGKILL");
      expect(output.stdout.match(/^Fault.*/gm)).to.equal(null, output.stdout);
      const journal = join(state, "chain.journal");
      if (existsSync(journal) && !readFileSync(journal, "utf8").endsWith("\n")) tally.torn++;
      expect(++tally.kills).to.be.below(4 * KILLS);
    }

    const { api, live, close } = await serviceFor(folder, { state, demo: true });
    try {
      const { lastSettled, status } = await api.ok("health");
      const fixedPart = ({ status, tradedWh, ...order }) => order;
      const orders = (await api.all("orders")).map(fixedPart);
      const byNonce = Map.groupBy(
        orders.filter(({ nonce }) => nonce > 0),
        ({ member, nonce }) => `${member} ${nonce}`,
      );
      for (const order of said.orders) {
        expect(byNonce.get(`${order.member} ${order.nonce}`)).to.eql([fixedPart(order)]);
      }
      // Only an order that never had its answer may be there besides.
      expect(orders.filter(({ nonce }) => nonce > 0).length - said.orders.length).to.be.within(
        0,
        unanswered.size,
      );
      for (const [day, seen] of said.settlements) expect(await settlementOf(api, day)).to.eql(seen);

      const bills = [];
      for (const day of daysBetween(parseDay("2025-06-02"), parseDay(lastSettled)).map(formatDay)) {
        const [{ settlements, books }, posted] = await settlementOf(api, day);
        expect([settlements.length, posted.length], day).to.eql([1, 5]);
        if (books[0].orders > 0) expect(books[0].clearing, day).to.include({ complete: true });
        bills.push(...posted);
      }
      const billed = (number) =>
        sumMoney(
          bills.filter(({ member }) => member === number).map(({ bill }) => parseMoney(bill)),
        );
      expect(await balancesOf(live.oracle)).to.eql(
        [1, 2, 3, 4, 5].map((member) => DEPOSIT_MICROS - billed(member)),
      );
      expect([status, (await auditOf(live.oracle)).faults]).to.eql(["ok", []]);

      const figures = {
        ...tally,
        orders: said.orders.length,
        days: bills.length / 5,
        seen: said.settlements.size,
      };
      console.log(`      ${JSON.stringify(figures)}`);
      expect(figures.torn).to.be.above(0);
      expect(figures.orders).to.be.above(KILLS);
      expect(figures.seen).to.be.above(0);
    } finally {
      await close();
    }
  });
});
