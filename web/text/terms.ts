// What the app calls the things that the service names by a code.
import type { DayState } from "../../server/http/api/days.ts";
import type { MemberInfo } from "../../server/http/api/members.ts";
import type { Tone } from "../ui/notice.tsx";
import { t } from "./language.ts";

export interface Term {
  label: string;
  tone: Tone;
}

const DAY_TONES: Record<DayState, Tone> = {
  scheduled: "neutral",
  trading: "info",
  closed: "neutral",
  "under-way": "info",
  "awaiting-readings": "warn",
  provisional: "warn",
  settled: "good",
};

const STANDING_TONES: Record<MemberInfo["status"], Tone> = {
  none: "neutral",
  active: "good",
  suspended: "warn",
  removed: "neutral",
};

export function dayState(state: DayState): Term {
  return { label: t(`dayState.${state}`), tone: DAY_TONES[state] };
}

export function standing(status: MemberInfo["status"]): Term {
  return { label: t(`standing.${status}`), tone: STANDING_TONES[status] };
}
