import { showKwh } from "../../../core/units.ts";
import { KEYS } from "../../../mechanisms/own-supply/keys.ts";
import { OWN_RULES } from "../../../mechanisms/own-supply/rules.ts";
import { renderBarList } from "../../html/bar-list.ts";
import { markup } from "../../html/markup.ts";
import type { Content } from "../../html/markup.ts";
import { highlights, renderPage, section } from "../../html/page.ts";
import { renderTable } from "../../html/table.ts";
import { gapsOf, money, periodOf } from "../tables.ts";
import type { KeyComparison } from "./compare-keys.ts";
import { filledRows, INTRODUCTION, overviewOf, remarksOf, savingsOf } from "./tables.ts";

function summaries(entries: Iterable<[string, { summary: string }]>): Content {
  return markup`<ul>${[...entries].map(([name, { summary }]) => markup`<li><b>${name}</b>: ${summary}</li>`)}</ul>\n`;
}

/** A report for a members' meeting, as one HTML file. */
export function renderKeyComparison(comparison: KeyComparison): string {
  const { name, currency, from, to, allocation, sharing } = comparison;
  const rows = filledRows(comparison);
  const { total } = rows.find((row) => row.allocation === allocation && row.sharing === sharing)!;
  const gaps = gapsOf(comparison);
  const bars = [...Map.groupBy(rows, (row) => row.sharing)].map(([heading, own]) => ({
    heading,
    bars: own.map(({ allocation: label, total: { saving } }) => ({
      label,
      value: Number(saving),
      text: money(saving),
    })),
  }));
  return renderPage({
    title: `${name}: ways to share our electricity`,
    subtitle: `What each would have meant from ${periodOf(comparison)}, in ${currency}`,
    body: [
      highlights([
        {
          label: `Shared, with the allocation ${allocation}`,
          value: `${showKwh(total.sharedInWh)} kWh`,
        },
        { label: `Saved by members under ${sharing}`, value: `${money(total.saving)} ${currency}` },
        { label: "Kept by the community", value: `${money(total.bill)} ${currency}` },
      ]),
      gaps && markup`<p>${gaps}</p>\n`,
      section(
        "At a glance",
        markup`<p>${INTRODUCTION}</p>\n`,
        renderBarList(`What members save together, in ${currency}`, bars),
        renderTable(overviewOf(comparison)),
        remarksOf(comparison).map((remark) => markup`<p class="note">${remark}</p>\n`),
      ),
      section("Each member", savingsOf(comparison).map(renderTable)),
      section("The keys", summaries(Object.entries(KEYS))),
      section("The rules", summaries(OWN_RULES)),
    ],
    footer: `Made by commonwatt compare, with --from ${from} --to ${to}. Nothing was settled.`,
  });
}
