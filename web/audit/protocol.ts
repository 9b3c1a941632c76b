// What the page and the worker that verifies say to each other.
import type { AuditReport } from "../../server/audit/audit.ts";
import type { Rpc } from "../../server/client/rpc.ts";
import type { MessageKey } from "../../server/core/language.ts";
import type { DayLine } from "../../server/core/statement.ts";
import type { Day } from "../../server/core/calendar.ts";
import type { MemberDay } from "../../server/http/api/bills.ts";
import type { DayInfo, PostedBill } from "../../server/http/api/days.ts";
import type { CommunityInfo } from "../../server/http/api/service.ts";

/** All that the service has told the page about a day. None of it is trusted. */
export interface Shown {
  day: Day;
  community: Pick<CommunityInfo, "addresses" | "currency" | "timezone">;
  info: DayInfo;
  bills: PostedBill[];
  /** Present if the reader is signed in as a member. */
  own?: Own | undefined;
}

/** What the Member view shows the reader. */
export interface Own extends MemberDay {
  wallet: string;
  balance: string;
  /** The day's entry in their list of bills. */
  listed: DayLine | null;
}

/** One way in which the page differs from the chain. The page words it, in its own language. */
export interface Difference {
  subject: MessageKey;
  /** Whose bill it is about. */
  member?: number;
  /** Given where they are single figures. */
  figures?: { shown: string; real: string };
}

export interface Verdict {
  report: AuditReport;
  differences: Difference[];
}

export type ToWorker =
  /** Without a URL, the worker asks the page, which asks the wallet. */
  | { kind: "verify"; shown: Shown; rpcUrl: string | undefined; withEvidence: boolean }
  | { kind: "reply"; id: number; result?: unknown; error?: string };

export type FromWorker =
  | { kind: "ask"; id: number; call: Parameters<Rpc["request"]>[0] }
  | { kind: "verdict"; verdict: Verdict }
  | { kind: "failure"; message: string; isUnreachable: boolean };
