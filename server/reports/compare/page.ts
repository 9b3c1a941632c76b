import type { Chart } from "../../studies/study.ts";
import { renderBarList } from "../html/bar-list.ts";
import { renderChart } from "../html/chart.ts";
import { markup } from "../html/markup.ts";
import type { Content } from "../html/markup.ts";
import { highlights, renderPage, section } from "../html/page.ts";
import { renderTable } from "../html/table.ts";
import type { Comparison, FilledRow } from "./comparison.ts";
import {
  gapsOf,
  groupsOf,
  money,
  overviewOf,
  percent,
  periodOf,
  remarksOf,
  savingsOf,
} from "./tables.ts";
import type { Group } from "./tables.ts";

/** With more members, bars grow too thin and tables too long to stand open. */
const MOST_MEMBERS_SHOWN = 20;

const TERMS = {
  "Plain tariff": "What each member pays the supplier alone, for the readings as metered.",
  Cost: "All members' bills together, fees included. A negative cost is an income.",
  Saving:
    "The plain tariff less the bill. A negative saving leaves that member worse off. Each figure is rounded on its own, so a difference can be 0.01 out.",
  "Worse off": "How many members pay more than on the plain tariff.",
  Fairness:
    "How far the members' shares of the cost lie from those under the Shapley rule, which credits each with what they add to the saving. Zero is fairest.",
  "Peak kW": "The most that all members together drew from the grid, as the mean over one slot.",
  "Self-sufficiency":
    "The share of the energy used that was not bought from the supplier. Use is the load, or the import where a meter does not show generation.",
  Simulated: "Not what happened: orders or battery action were computed on top of the readings.",
  Hindsight: "Planned with readings that were not yet made. A yardstick, and not a choice.",
};

const cents = (amount: string): number => Number(Number(amount).toFixed(2));

function headlines({ rows, sharing, currency }: Comparison, groups: readonly Group[]): Content {
  const own = rows.find((row): row is FilledRow => row.kind === "sharing" && row.name === sharing)!;
  const amount = (value: string): string => `${money(value)} ${currency}`;
  const plain = Number(own.total.gridOnly);
  const share = plain > 0 ? ` (${percent(Number(own.total.saving) / plain)})` : "";
  const [best] = groups
    .find(({ kind }) => kind === "batteries")!
    .filled.filter(({ hindsight }) => !hindsight)
    .toSorted((a, b) => Number(b.total.saving) - Number(a.total.saving));
  return highlights([
    {
      label: `Cost to ${own.members.length} members on the plain tariff`,
      value: amount(own.total.gridOnly),
    },
    { label: `Saved by the ${sharing} rule${share}`, value: amount(own.total.saving) },
    best
      ? {
          label: "Saved with batteries too, without hindsight (simulated)",
          value: amount(best.total.saving),
        }
      : { label: "Members worse off by sharing", value: String(own.worseOff.length) },
  ]);
}

function savingBars(groups: readonly Group[], currency: string): Content {
  const shown = groups.filter(({ filled }) => filled.length > 0);
  return renderBarList(
    `What the community saves against the plain tariff, in ${currency}`,
    shown.map(({ title, filled }) => ({
      heading: title,
      bars: filled.map(({ name, hindsight, total: { saving } }) => {
        const label = hindsight ? `${name} (hindsight)` : name;
        return { label, value: cents(saving), text: money(saving) };
      }),
    })),
  );
}

/** Bars by member, or for many members a line from the smallest saving to the largest. */
function membersChart({ title, filled }: Group, currency: string): Chart {
  const ids = filled[0]!.members.map(({ id }) => id);
  const series = filled
    .filter(({ name }) => name !== "grid-only")
    .map(({ name, members }) => ({ name, values: members.map(({ saving }) => cents(saving)) }));
  const labels = { title: `${title}: what each member saves`, yLabel: currency };
  if (ids.length <= MOST_MEMBERS_SHOWN) {
    return { ...labels, kind: "bars", xLabel: "Member", x: ids, series };
  }
  return {
    ...labels,
    kind: "lines",
    xLabel: "Members, from the smallest saving to the largest",
    x: ids.map((_, rank) => rank + 1),
    series: series.map(({ name, values }) => ({ name, values: values.toSorted((a, b) => a - b) })),
  };
}

function glossary(entries: readonly (readonly [string, string])[]): Content {
  return markup`<ul>${entries.map(([term, text]) => markup`<li><b>${term}</b>: ${text}</li>`)}</ul>\n`;
}

function groupSection(group: Group, currency: string): Content {
  const { title, introduction, filled } = group;
  const remarks = remarksOf(group).map((remark) => markup`<p class="note">${remark}</p>\n`);
  if (filled.length === 0) return section(title, remarks);
  const savings = renderTable(savingsOf(group));
  const isShort = filled[0]!.members.length <= MOST_MEMBERS_SHOWN;
  return section(
    title,
    markup`<p>${introduction}</p>\n`,
    glossary(filled.map(({ name, summary }) => [name, summary])),
    renderTable({ ...overviewOf(group), title: `The whole community, in ${currency}` }),
    remarks,
    renderChart(membersChart(group, currency)),
    isShort
      ? savings
      : markup`<details><summary>Each member's saving</summary>${savings}</details>`,
  );
}

/** A report for a members' meeting, as one HTML file. */
export function renderComparison(comparison: Comparison): string {
  const { name, currency, from, to, sharing } = comparison;
  const groups = groupsOf(comparison);
  const gaps = gapsOf(comparison);
  return renderPage({
    title: `${name}: ways to share our electricity`,
    subtitle: `What each would have meant from ${periodOf(comparison)}, in ${currency}`,
    body: [
      markup`<p><b>${comparison.recommendation}</b></p>\n`,
      headlines(comparison, groups),
      gaps && markup`<p>${gaps}</p>\n`,
      section(
        "At a glance",
        markup`<p>Sharing saves money because a kWh that goes to a neighbour is neither sold to the supplier cheaply nor bought back dearly. Rules and markets mostly decide who keeps that saving. Batteries change how large it is.</p>\n`,
        savingBars(groups, currency),
      ),
      groups.map((group) => groupSection(group, currency)),
      section("How to read the figures", glossary(Object.entries(TERMS))),
    ],
    footer: `Made by commonwatt compare, with --from ${from} --to ${to} --sharing ${sharing}. Nothing was traded or settled.`,
  });
}
