// What the app calls the things that the service names by a code.
import type { Side } from "../../server/client/orders.ts";
import type { Gate } from "../../server/core/community.ts";
import type { DayState } from "../../server/http/api/days.ts";
import type { MemberInfo } from "../../server/http/api/members.ts";
import type { Tone } from "../ui/notice.tsx";

export interface Term {
  label: string;
  tone: Tone;
}

export const DAY_STATES: Record<DayState, Term> = {
  scheduled: { label: "Tariff published", tone: "neutral" },
  trading: { label: "Open for orders", tone: "info" },
  closed: { label: "Trading closed", tone: "neutral" },
  "under-way": { label: "Under way", tone: "info" },
  "awaiting-readings": { label: "Awaiting readings", tone: "warn" },
  provisional: { label: "Provisional", tone: "warn" },
  settled: { label: "Settled", tone: "good" },
};

export const STANDINGS: Record<MemberInfo["status"], Term> = {
  none: { label: "Not admitted", tone: "neutral" },
  active: { label: "Active", tone: "good" },
  suspended: { label: "Suspended", tone: "warn" },
  removed: { label: "Removed", tone: "neutral" },
};

export const GATE_NAMES: Record<Gate, string> = {
  "day-ahead": "Day ahead",
  "week-ahead": "Week ahead",
};

export const SIDE_NAMES: Record<Side, string> = {
  bid: "Bid",
  offer: "Offer",
  cut: "Offer to use less",
};
