import type { Request, Response } from "express";
import { posix } from "node:path";
import { uniqueNames } from "../../community/proposal/ids.ts";
import { daysBetween, formatDay } from "../../core/calendar.ts";
import type { Community } from "../../core/community.ts";
import { InputError } from "../../core/errors.ts";
import { Queue } from "../../core/queue.ts";
import { formatMoney, parseMoney } from "../../core/units.ts";
import { heldBackReadings } from "../../members/held-back.ts";
import { isTimezone, meterSettings, timezone } from "../../meters/settings.ts";
import { previewBills } from "../../reports/bills/preview.ts";
import type { SetupFolder } from "../../state/setup-folder.ts";
import type { Answer, Parsed } from "../api/route.ts";
import type { Session } from "../api/service.ts";
import type { SetupPreview, SetupRoutes } from "../api/setup-routes.ts";
import { Refused } from "../failures.ts";
import type { OperatorSessions } from "../operator-sessions.ts";
import { check } from "../router.ts";
import { Drafts } from "./drafts.ts";
import type { Money } from "./drafts.ts";

export interface SetupContext {
  setup: SetupFolder;
  sessions: OperatorSessions;
  money: Money;
  /** Throws if this community could not be served, while it can still be changed. */
  vet(community: Community): void;
  isConfirmed(): boolean;
  onConfirmed(): void;
}

type SetupHandlers = {
  [Name in keyof SetupRoutes]: (call: {
    query: Parsed<SetupRoutes[Name], "query">;
    body: Parsed<SetupRoutes[Name], "body">;
    session: Session;
    request: Request;
    response: Response;
  }) => Answer<SetupRoutes[Name]> | Promise<Answer<SetupRoutes[Name]>>;
};

const PREVIEW_DAYS = 31;

export function setupSession(byLink: boolean): Session {
  return { address: null, member: null, isOperator: byLink, isAuditor: false, byLink };
}

export function setupHandlers(context: SetupContext): SetupHandlers {
  const { setup, sessions } = context;
  const drafts = new Drafts(setup, context.money);
  const queue = new Queue();
  /** One at a time, and nothing after the confirmation, as from a second click or tab. */
  const inTurn = <T>(work: () => T | Promise<T>): Promise<T> =>
    queue.add(async () => {
      if (context.isConfirmed()) throw new Refused("conflict", "the community is set up already");
      return work();
    });

  return {
    health: () => ({ status: context.isConfirmed() ? "starting" : "setup" }),
    session: ({ session }) => session,
    enter({ request, response, body }) {
      sessions.open(request, response, body.token);
      return setupSession(true);
    },
    draft: () => inTurn(() => drafts.describe()),

    addFile: ({ query, body }) =>
      inTurn(() => {
        const { files } = setup.draft;
        const file = setup.staged.add(body);
        const same = files.find((each) => each.file === file);
        if (same) return { file, name: same.name };
        // Portals give every member's download the same name.
        const unique = uniqueNames();
        for (const { name } of files) unique(name);
        const ending = posix.extname(query.name);
        const name = unique(query.name.slice(0, query.name.length - ending.length), ending);
        setup.update({ files: [...files, { file, name, settings: {} }] });
        return { file, name };
      }),

    changeDraft: ({ body: { file, remove, options = {}, typed } }) =>
      inTurn(() => {
        const { draft } = setup;
        const changed = file && {
          joins: file.joins,
          settings: check(meterSettings, file.settings),
        };
        check(timezone.optional(), options.timezone);
        if (!isTimezone(options.localZone ?? "UTC")) delete options.localZone;
        setup.update({
          files: draft.files
            .filter(({ name }) => name !== remove)
            .map((each) => (each.name === file?.name ? { ...each, ...changed } : each)),
          options: { ...draft.options, ...options },
          typed: { ...draft.typed, ...typed },
        });
        return drafts.describe();
      }),

    preview: ({ body }) =>
      inTurn(async () => {
        const community = await drafts.tryOut(body);
        context.vet(community);
        return previewOf(community);
      }),

    confirm: ({ body }) =>
      inTurn(async () => {
        const community = await drafts.tryOut(body);
        context.vet(community);
        setup.placeTrial();
        context.onConfirmed();
        return { name: community.name };
      }),
  };
}

async function previewOf(community: Community): Promise<SetupPreview> {
  if (!community.period) throw new InputError("no member has a reading from their membership");
  const { first, last } = community.period;
  const days = daysBetween(Math.max(first, last - PREVIEW_DAYS + 1), last);
  const { members } = await previewBills(community, days);
  const heldBack = new Set(
    heldBackReadings(community, daysBetween(first, last)).map(({ id }) => id),
  );
  return {
    from: formatDay(days[0]!),
    to: formatDay(last),
    bills: members.map(({ id, bill, gridOnly, saving, missing }, index) => ({
      name: community.members[index]!.name ?? id,
      bill,
      saving: saving ?? formatMoney(parseMoney(gridOnly) - parseMoney(bill)),
      missing,
      hasSpikes: heldBack.has(id),
    })),
  };
}
