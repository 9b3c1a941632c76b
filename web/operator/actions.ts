// What the operator does on the chain: from their wallet if it is connected, and otherwise through
// the key that the service holds.
import { formatDay } from "../../server/core/calendar.ts";
import { formatMoney } from "../../server/core/units.ts";
import type { Micros } from "../../server/core/units.ts";
import { call } from "../service/client.ts";
import { hasOperatorWallet } from "../service/session.ts";
import type { Means } from "../ui/task.tsx";
import type { Actions } from "../wallet/actions.ts";

type OperatorActions = Pick<
  Actions,
  "admit" | "setStanding" | "approveMeterKey" | "publishTariff" | "fundReserve" | "collect"
>;

async function moveReserve(action: "fund" | "collect", micros: Micros): Promise<void> {
  await call("POST /api/reserve", {}, { action, amount: formatMoney(micros) });
}

const THROUGH_SERVICE: OperatorActions = {
  async admit({ wallet }, credit) {
    const body = { creditLimit: formatMoney(credit) };
    await call("POST /api/applications/{wallet}/admission", { wallet }, body);
  },
  async setStanding(member, status, credit) {
    const body = { status, creditLimit: formatMoney(credit) };
    await call("POST /api/members/{member}/standing", { member }, body);
  },
  async approveMeterKey(member, key) {
    await call("POST /api/decisions", {}, { kind: "meter-key", member, key });
  },
  async publishTariff({ day, importMicros, exportMicros }) {
    const body = { importMicros: [...importMicros], exportMicros: [...exportMicros] };
    await call("POST /api/tariffs/{day}", { day: formatDay(day) }, body);
  },
  fundReserve: (micros) => moveReserve("fund", micros),
  collect: (micros) => moveReserve("collect", micros),
};

export async function asOperator({ wallet }: Means): Promise<OperatorActions> {
  return hasOperatorWallet() ? wallet() : THROUGH_SERVICE;
}
