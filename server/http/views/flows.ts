import type { DayRecord } from "../../client/records.ts";
import { parseRules } from "../../client/rules.ts";
import { flowsOf } from "../../core/own-supply.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import type { EvidenceSource } from "../../state/evidence/formats.ts";
import { postedReadings } from "../../state/evidence/lookup.ts";
import { settledAccounts } from "../../state/evidence/own-accounts.ts";

type Flows = Record<"importWh" | "exportWh" | "localWh" | "fromGridWh" | "toGridWh", Wh[]>;

/** All members' energy together, in each slot of a day that has bills. */
export async function communityFlows(record: DayRecord, evidence: EvidenceSource): Promise<Flows> {
  const bySlot = (members: readonly (readonly (Wh | null)[])[]): Wh[] =>
    Array.from({ length: record.tariff.slots }, (_, slot) =>
      sum(members.map((wh) => wh[slot] ?? 0)),
    );
  const metered = [...(await postedReadings(record, evidence)).values()].map(
    ({ netWh, own }) => own?.flows ?? flowsOf({ netWh }),
  );
  const importWh = bySlot(metered.map((flows) => flows.import.meteredWh));
  const exportWh = bySlot(metered.map((flows) => flows.export.meteredWh));

  const { revision } = record.settlements.at(-1)!.header;
  const allocated = parseRules(record.rules).own && [
    ...(await settledAccounts(record, revision, evidence)).values(),
  ];
  const localWh = allocated
    ? bySlot(allocated.map(({ shared }) => shared.inWh))
    : importWh.map((wh, slot) => Math.min(wh, exportWh[slot]!));
  const givenWh = allocated ? bySlot(allocated.map(({ shared }) => shared.outWh)) : localWh;
  const fromGridWh = importWh.map((wh, slot) => wh - localWh[slot]!);
  const toGridWh = exportWh.map((wh, slot) => wh - givenWh[slot]!);
  return { importWh, exportWh, localWh, fromGridWh, toGridWh };
}
