import { COORDINATED } from "../../community/simulate-batteries.ts";
import { parseMoney, showMoney } from "../../core/units.ts";
import { sharingRule } from "../../mechanisms/sharing/rules.ts";
import { LEAST_LOSS_MICROS } from "./comparison.ts";
import type { Comparison, FilledRow, Heading } from "./comparison.ts";

/** A peak that rises by this factor is worth a warning. */
const NOTABLE_PEAK = 1.2;

const billOf = ({ total }: FilledRow): bigint => parseMoney(total.bill);
const kw = ({ peakImportW }: FilledRow): string => (peakImportW / 1000).toFixed(0);

/**
 * What to do, in one sentence. It rests only on what a community can really run, without hindsight.
 *
 * @param asked A battery strategy to judge, in place of the best.
 */
export function recommend(
  { rows, sharing, currency }: Pick<Comparison, "rows" | "sharing" | "currency">,
  asked?: string,
): string {
  const find = (kind: Heading["kind"], name: string): FilledRow | undefined =>
    rows.find((row): row is FilledRow => row.applies && row.kind === kind && row.name === name);
  const amount = (micros: bigint): string => `${showMoney(micros)} ${currency}`;
  const isUsable = sharingRule(sharing).settles && sharingRule(sharing).kind !== "alone";
  const shared = find("sharing", isUsable ? sharing : "shapley")!;
  const saving = parseMoney(shared.total.saving);
  const advice =
    saving < LEAST_LOSS_MICROS
      ? "Sharing saves nothing on these readings"
      : `Share by the ${shared.name} rule, which saves ${amount(saving)} against the plain tariff`;

  const [own, judged] = [
    find("batteries", "self-consumption"),
    find("batteries", asked ?? COORDINATED),
  ];
  if (!own || !judged || !isUsable) return `${advice}.`;
  if (judged === own) return `${advice}, and let each battery store its own surplus.`;
  const gain = billOf(own) - billOf(judged);
  if (gain < LEAST_LOSS_MICROS) {
    return `${advice}, and let each battery store its own surplus, since ${judged.name} saves no more than that.`;
  }
  const beyond = `${amount(gain)} more than if each battery stored only its own surplus`;
  if (judged.name !== COORDINATED) {
    const why = judged.hindsight ? "it takes hindsight" : "it is only a simulation";
    return `${advice}; ${judged.name} would save ${beyond}, but ${why}.`;
  }
  const losers = judged.members.filter(
    ({ bill }, at) => parseMoney(bill) - parseMoney(own.members[at]!.bill) >= LEAST_LOSS_MICROS,
  ).length;
  const whose = losers === 0 ? "at no member's cost" : `though ${losers} would pay more`;
  const peak =
    judged.peakImportW > NOTABLE_PEAK * own.peakImportW
      ? `, but mind importLimitKw, since the peak rises from ${kw(own)} to ${kw(judged)} kW`
      : "";
  return `${advice}, and turn on coordinated control, which saves ${beyond}, ${whose}${peak}.`;
}
