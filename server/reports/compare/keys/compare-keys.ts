// Under `supply: own`: what every key and every rule would have meant, so that a community can choose.
import { supplyConflict } from "../../../community/supply-conflict.ts";
import type { Day } from "../../../core/calendar.ts";
import type { Community } from "../../../core/community.ts";
import { ALLOCATIONS } from "../../../core/own-supply.ts";
import type { Allocation } from "../../../core/own-supply.ts";
import { InputError } from "../../../core/errors.ts";
import { formatMoney, parseMoney, sum } from "../../../core/units.ts";
import { KEYS } from "../../../mechanisms/own-supply/keys.ts";
import { OWN_RULES } from "../../../mechanisms/own-supply/rules.ts";
import { previewBills } from "../../bills/preview.ts";
import type { BillsSummary, OwnFigures } from "../../bills/summary.ts";

/** A smaller loss would show as 0.00. */
const LEAST_LOSS_MICROS = 5000n;

type Amounts = { gridOnly: string; bill: string } & Omit<OwnFigures, "provisionalSlots">;

interface Choice {
  kind: "allocation";
  /** Such as `pro-rata, shapley`. */
  name: string;
  allocation: Allocation;
  sharing: string;
  summary: string;
}

export interface FilledKeyRow extends Choice {
  applies: true;
  /** Its `bill` is what the community's own account keeps. */
  total: Amounts;
  members: ({ id: string } & Amounts)[];
  /** Who pays more in all than with their supplier alone, the largest loss first. */
  worseOff: { id: string; by: string }[];
}

export type KeyRow = FilledKeyRow | (Choice & { applies: false; reason: string });

/** The JSON of `compare` under `supply: own`. */
export interface KeyComparison {
  version: 1;
  supply: "own";
  name: string;
  currency: string;
  days: number;
  from: string;
  to: string;
  /** The community's own choice. */
  allocation: Allocation;
  sharing: string;
  /** How many readings are missing, and so left out of every row. */
  missing: number;
  rows: KeyRow[];
}

export async function compareKeys(
  community: Community,
  days: readonly Day[],
  onProgress?: (rowsDone: number, rows: number) => void,
): Promise<KeyComparison> {
  const { name, currency, sharing } = community;
  const { allocation } = community.ownSupply!;
  const chosen = await previewBills(community, days);
  const rows: KeyRow[] = [];
  for (const choice of CHOICES) {
    const isChosen = choice.allocation === allocation && choice.sharing === sharing;
    rows.push(isChosen ? filled(choice, chosen) : await tryOut(choice, community, days));
    onProgress?.(rows.length, CHOICES.length);
  }
  const period = { days: chosen.days, from: chosen.from!, to: chosen.to! };
  const missing = sum(chosen.members.map((member) => member.missing));
  return {
    version: 1,
    supply: "own",
    name,
    currency,
    ...period,
    allocation,
    sharing,
    missing,
    rows,
  };
}

const CHOICES: readonly Choice[] = ALLOCATIONS.flatMap((allocation) =>
  [...OWN_RULES].map(([sharing, rule]) => ({
    kind: "allocation" as const,
    name: `${allocation}, ${sharing}`,
    allocation,
    sharing,
    summary: `${KEYS[allocation].summary} ${rule.summary}`,
  })),
);

async function tryOut(choice: Choice, written: Community, days: readonly Day[]): Promise<KeyRow> {
  const { allocation, sharing } = choice;
  const community = { ...written, sharing, ownSupply: { ...written.ownSupply!, allocation } };
  const conflict = supplyConflict(community);
  if (conflict) return { ...choice, applies: false, reason: conflict.cause };
  try {
    return filled(choice, await previewBills(community, days));
  } catch (error) {
    // Such as prices that the community's own choice does not need, and that end too early.
    if (error instanceof InputError) return { ...choice, applies: false, reason: error.message };
    throw error;
  }
}

function filled(choice: Choice, { total, members }: BillsSummary): FilledKeyRow {
  const amountsOf = (row: BillsSummary["total"]): Amounts => {
    const {
      sharedInWh = 0,
      sharedOutWh = 0,
      gridOnly,
      bill,
      supplierBill = gridOnly,
      saving = formatMoney(0n),
    } = row;
    return { sharedInWh, sharedOutWh, gridOnly, bill, supplierBill, saving };
  };
  const each = members.map((member) => ({ id: member.id, ...amountsOf(member) }));
  const worseOff = each
    .map(({ id, saving }) => ({ id, loss: -parseMoney(saving) }))
    .filter(({ loss }) => loss >= LEAST_LOSS_MICROS)
    .sort((a, b) => Number(b.loss - a.loss))
    .map(({ id, loss }) => ({ id, by: formatMoney(loss) }));
  return { ...choice, applies: true, total: amountsOf(total), members: each, worseOff };
}
