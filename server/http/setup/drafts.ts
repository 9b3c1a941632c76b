// From the operator's files and answers to a community on trial.
import { rmSync } from "node:fs";
import { loadCommunity } from "../../community/load-community.ts";
import type { GivenFile, Proposal, ProposedMember } from "../../community/proposal/proposal.ts";
import { proposeCommunity } from "../../community/proposal/propose.ts";
import { writeProposal } from "../../community/proposal/write-proposal.ts";
import type { Prices } from "../../community/proposal/write-proposal.ts";
import type { Community } from "../../core/community.ts";
import { formatPlace, InputError } from "../../core/errors.ts";
import { highestPriceFor, showPrice } from "../../core/highest-price.ts";
import type { MONEY_KINDS } from "../../core/invoicing.ts";
import { looksLikeCents } from "../../core/price-changes.ts";
import type { PriceName } from "../../core/price-changes.ts";
import { digestOf } from "../../disk/cache.ts";
import type { SetupFolder } from "../../state/setup-folder.ts";
import type { SetupAnswers, SetupDraft } from "../api/setup-routes.ts";
import { Refused } from "../failures.ts";

export type Money = (typeof MONEY_KINDS)[number];

export class Drafts {
  readonly #setup: SetupFolder;
  readonly #money: Money;
  #latest: { revision: string; proposal: Proposal } | undefined;

  constructor(setup: SetupFolder, money: Money) {
    this.#setup = setup;
    this.#money = money;
  }

  describe(): SetupDraft {
    const { files, typed } = this.#setup.draft;
    const { revision, proposal } = this.#propose();
    const { timezone, currency, supply, reports, doubts = [] } = proposal;
    const inForm = ({
      name,
      reason,
      doubt,
    }: Proposal["leftOut"][number]): SetupDraft["leftOut"][number] => ({
      name,
      text: doubt?.cause ?? reason,
      ...(doubt && { doubt: { cause: doubt.cause, advice: doubt.advice } }),
    });
    return {
      ...{ revision, files, typed, timezone, currency, supply, reports },
      members: proposal.members.map((member) => {
        const { id, name, from, to, importWh, exportWh } = member;
        const meterIds = [...member.meterIds, ...member.points];
        const names = member.files.map((file) => file.name);
        return {
          key: keyOf(member),
          id,
          name,
          files: names,
          meterIds,
          from,
          to,
          importWh,
          exportWh,
        };
      }),
      leftOut: proposal.leftOut.map(inForm),
      doubts: doubts.map(inForm),
      warnings: proposal.warnings.filter((text) => !doubts.some(({ reason }) => reason === text)),
    };
  }

  /** Writes the community into the trial folder, and reads it back as any command would. */
  async tryOut(answers: SetupAnswers): Promise<Community> {
    const { revision, proposal } = this.#propose();
    if (answers.revision !== revision) {
      throw new Refused(
        "conflict",
        "the files have changed meanwhile. Check them again",
        "DraftChanged",
      );
    }
    const { name, issuer, language, vatPercent } = answers;
    const currency = answers.currency.toUpperCase();
    const given = new Map(answers.members.map(({ key, ...member }) => [key, member]));
    const members = proposal.members.map((member): ProposedMember => {
      const { name: called = member.name, ...more } = given.get(keyOf(member)) ?? {};
      return { ...member, name: called, more };
    });
    const assumptions = proposal.assumptions.filter(({ about }) => !ANSWERED.includes(about));
    const more = {
      ...highestPriceIn(answers, currency),
      money: this.#money,
      issuer,
      vat: vatPercent,
      invoices: { language },
    };
    const { trial } = this.#setup;
    rmSync(trial, { recursive: true, force: true });
    const file = await writeProposal(
      trial,
      { ...proposal, name, currency, members, assumptions, more },
      this.#files(),
      pricesIn(answers, proposal),
    );
    return loadCommunity(file).catch((error: unknown) => {
      // The operator has never seen this file, so its name and line would tell them nothing.
      const place = error instanceof InputError ? error.place : undefined;
      if (!place?.file.endsWith("community.yaml")) throw error;
      throw new InputError((error as InputError).message.replace(`${formatPlace(place)}: `, ""));
    });
  }

  #propose(): { revision: string; proposal: Proposal } {
    const { files, options } = this.#setup.draft;
    const revision = digestOf([files, options]);
    if (this.#latest?.revision === revision) return this.#latest;
    const proposal = proposeCommunity(this.#files(), { ...options, name: "" });
    for (const member of proposal.members) member.name ??= nameFrom(member.id);
    return (this.#latest = { revision, proposal });
  }

  #files(): GivenFile[] {
    const { draft, staged } = this.#setup;
    return draft.files.map((each) => ({ ...each, bytes: staged.read(each) }));
  }
}

/** What the form asks is no longer an assumption. */
const ANSWERED = ["timezone", "currency", "supply", "period"];

/** `anna-huber` as `Anna Huber`. An id with digits in it is no name. */
function nameFrom(id: string): string | undefined {
  if (/\d/.test(id)) return undefined;
  return id.replaceAll("-", " ").replace(/(?<=^| )./gu, (letter) => letter.toUpperCase());
}

/** Ids are made from file names, and may pass to another member as files come and go. */
function keyOf({ points, files }: ProposedMember): string {
  return digestOf([points[0], files[0]?.name, files[0]?.settings.meterId]).slice(0, 12);
}

function pricesIn({ micros }: SetupAnswers, { toFill }: Proposal): Prices {
  return Object.fromEntries(
    toFill.map(({ key }) => {
      const name = key.split(".")[1] as PriceName;
      if (micros[name] === undefined) throw new InputError(`give a price for ${name}`);
      return [key, micros[name] / 1e6];
    }),
  );
}

/** The community file takes a price that looks like a slip only beside a highest price. */
function highestPriceIn({ micros, sure }: SetupAnswers, currency: string): object {
  const top = Math.max(0, ...Object.values(micros).map(Math.abs));
  if (!looksLikeCents(top, currency)) return {};
  if (sure) return { highestPrice: highestPriceFor([top], currency) / 1e6 };
  const cause = `${showPrice(top)} ${currency} per kWh looks like cents`;
  throw new Refused("conflict", `${cause}. If it is right, send it again with "sure"`);
}
