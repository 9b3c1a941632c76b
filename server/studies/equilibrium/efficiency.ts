import { above, differences } from "./figures.ts";
import { meansOf } from "../study.ts";
import type { StudyPart } from "../study.ts";
import { play, withGeneration, withMembers } from "./scenario.ts";
import type { Scenario } from "./scenario.ts";

const MEMBERS = [1, 2, 5, 10, 20, 30, 40, 50];
const GENERATION_KWH = [0, 0.5, 1, 1.5, 2];

/** η, in percent, to the solver's accuracy. */
function efficiencyOf(scenario: Scenario): number {
  const [reached, highest] = [play(scenario, "exchange"), play(scenario, "social optimum")];
  const share = reached.welfare["γ·L²"] / highest.welfare["γ·L²"];
  return Math.round(1e6 * share) / 1e4;
}

export function efficiencyAgainstMembers(scenarios: readonly Scenario[]): StudyPart {
  const sweep = (meanKwh: number): number[][] =>
    scenarios.map((scenario) => {
      const scaled = withGeneration(scenario, meanKwh);
      return MEMBERS.map((members) => efficiencyOf(withMembers(scaled, members)));
    });
  const [asInPaper, withoutGeneration] = [sweep(2), sweep(0)];
  const claim = "Efficiency falls as the community grows from 2 members to 50";
  const unit = "points of η lost";
  const [two, ten, forty] = [2, 10, 40].map((members) => MEMBERS.indexOf(members));
  const levelling = withoutGeneration.map((row) => {
    return row[two!]! - row[ten!]! - (row[forty!]! - row.at(-1)!);
  });
  const lowest = (rows: number[][]): string => Math.min(...meansOf(rows)).toFixed(2);
  return {
    findings: [
      {
        ...above(0, claim, differences(asInPaper, two!, -1), unit),
        note: `The mean η is never below ${lowest(asInPaper)}%. Members make nearly all that they use, so the grid, where the loss arises, hardly counts.`,
      },
      {
        ...above(
          0,
          `${claim}, if nobody generates`,
          differences(withoutGeneration, two!, -1),
          unit,
        ),
        note: `The lowest mean η is ${lowest(withoutGeneration)}%.`,
      },
      above(
        0,
        "That fall levels off",
        levelling,
        "more points lost from 2 to 10 members than from 40 to 50",
      ),
    ],
    tables: [],
    charts: [
      {
        title: "Efficiency against the number of members",
        kind: "lines",
        xLabel: "Members",
        yLabel: "η, % of the optimal welfare",
        x: MEMBERS,
        series: [
          { name: "2 kW of generation each", values: meansOf(asInPaper) },
          { name: "No generation", values: meansOf(withoutGeneration) },
        ],
      },
    ],
  };
}

export function efficiencyAgainstGeneration(scenarios: readonly Scenario[]): StudyPart {
  const rows = scenarios.map((scenario) => {
    return GENERATION_KWH.map((meanKwh) => efficiencyOf(withGeneration(scenario, meanKwh)));
  });
  const claim = "Efficiency rises as generation goes from none to 2 kW a member";
  return {
    findings: [above(0, claim, differences(rows, -1, 0), "points of η")],
    tables: [],
    charts: [
      {
        title: "Efficiency against generation",
        kind: "lines",
        xLabel: "Mean generation of a member, kW",
        yLabel: "η, % of the optimal welfare",
        x: GENERATION_KWH,
        series: [{ name: "50 members", values: meansOf(rows) }],
      },
    ],
  };
}
