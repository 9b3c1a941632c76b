// Live control: the community's flow, today's prices, and a member's own battery.
import { z } from "zod";
import { MODES } from "../../core/control.ts";
import type { Route } from "./route.ts";
import { date, MAX_UINT24, priceMicros, wh, wholeNumber } from "./values.ts";

const watts = z.int().describe("Watts");
const bySlot = z.array(wh.nullable());

const communityControl = z
  .object({
    day: date,
    slot: z.int().describe("The slot that is under way"),
    now: z
      .object({
        priceMicros: priceMicros.nullable().describe("Null in a slot that is not shared"),
        sharedW: watts,
        fromGridW: watts,
        toGridW: watts,
        batteriesW: watts.nullable().describe("Positive while they charge"),
        measuredHomes: z.int(),
        estimatedHomes: z.int().describe("Homes whose forecast stands in for a measurement"),
      })
      .nullable()
      .describe("Null if there was no step in this slot or the last"),
    priceMicros: z.array(priceMicros.nullable()).describe("The last price of each slot so far"),
    importMicros: z.array(priceMicros),
    exportMicros: z.array(priceMicros),
    controlledWh: bySlot.describe("What batteries and loads were drawing, in each slot so far"),
    plannedWh: bySlot.describe("What they planned to draw"),
  })
  .meta({ id: "CommunityControl" });

const memberControl = z
  .object({
    day: date,
    now: z
      .object({
        mode: z.enum(MODES),
        batteryW: watts.nullable().describe("Positive while it charges. Null without a battery"),
        loadsW: watts,
        chargePercent: z.int().nullable().describe("Null unless the member's device shares it"),
      })
      .nullable()
      .describe("Null if no device of theirs with something to steer was in the last step"),
    controlledWh: bySlot,
    plannedWh: bySlot,
  })
  .meta({ id: "MemberControl" });

export const CONTROL_ROUTES = {
  control: {
    method: "GET",
    path: "/api/control",
    summary:
      "The community's flow now, and today's prices and plan. Sums over fewer than three controlled homes are null",
    access: "neighbour",
    response: communityControl,
  },
  memberControl: {
    method: "GET",
    path: "/api/members/{member}/control",
    summary: "What a member's battery and deferrable loads do now, and their plan for today",
    access: "self",
    params: z.object({ member: wholeNumber(1, MAX_UINT24) }),
    response: memberControl,
  },
} as const satisfies Record<string, Route>;

export type CommunityControl = z.infer<typeof communityControl>;
export type MemberControl = z.infer<typeof memberControl>;
