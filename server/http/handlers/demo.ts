import { Queue } from "../../core/queue.ts";
import { toMicros } from "../../core/units.ts";
import { keyFrom } from "../../network/keys/key.ts";
import { developmentPrivateKey } from "../../network/keys/keyring.ts";
import type { StandingClock } from "../../service/clock.ts";
import { morningFrom } from "../../service/demo.ts";
import type { DemoWallet } from "../api/service.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { describeCommunity } from "../views/community.ts";
import { describeWallet } from "../views/members.ts";

const FAUCET_MICROS = toMicros(100);
const GUESTS = [1, 2, 3];
const MEMBERS_OFFERED = 20;

/** Only a demo binds these, and a demo has the embedded chain, development keys and test money. */
export function demoHandlers(
  context: Context,
): Handlers<"demoWallets" | "demoFaucet" | "demoNextDay"> {
  const { oracle, client, scheduler, failures, updates } = context;
  const advances = new Queue();

  /** A day at a time, so that each day's tariff is out before its gate. */
  const advance = async (days: number): Promise<void> => {
    const clock = context.clock as StandingClock;
    for (let day = 0; day < days; day++) {
      clock.time = morningFrom(oracle.community.calendar, context.now() + 1);
      failures.resetBackoff();
      await scheduler.pass();
      if (context.now() < clock.time) {
        throw new Refused("unavailable", "the day is held up, and goes on as soon as it can");
      }
    }
    updates.announce("days", "orders", "members");
  };

  return {
    demoWallets() {
      const secret = oracle.state.developmentSecret();
      const walletOf = (role: DemoWallet["role"], label: string, keyName: string): DemoWallet => {
        const privateKey = developmentPrivateKey(secret, keyName);
        const { address } = keyFrom(privateKey);
        const member = client.history.memberByWallet.get(address)?.number ?? null;
        return { label, role, address, privateKey, member };
      };
      const hosted = oracle.community.members.filter(({ address }) => address === undefined);
      return [
        walletOf("operator", "Operator", "operator"),
        ...hosted.slice(0, MEMBERS_OFFERED).map(({ id }) => walletOf("member", id, `wallet/${id}`)),
        ...GUESTS.map((guest) => walletOf("guest", `Guest ${guest}`, `guest/${guest}`)),
      ];
    },

    async demoFaucet({ body, session }) {
      if (client.deployment.money === "bank") {
        throw new Refused("conflict", "this community pays through a bank, and has no play money");
      }
      const units = FAUCET_MICROS * context.token.unitsPerMicro;
      await oracle.relayer.send(client.calls.mint(body.address, units));
      return describeWallet(context, session, body.address);
    },

    async demoNextDay({ body }) {
      await advances.add(() => advance(body.days));
      return describeCommunity(context);
    },
  };
}
