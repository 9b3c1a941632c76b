// What crosses between the oracle and a member's device: JSON messages on a WebSocket that the
// device opens.
//
//   oracle: challenge    device: proof    oracle: welcome
//   then, any number of times, oracle: call    device: result or refusal
//   and at any time after the welcome, device: readings
//   with control also, at any time, oracle: control    device: result or refusal
import { z } from "zod";
import type { Addresses } from "../../client/addresses.ts";
import { saltedReadingsSchema } from "../../client/readings.ts";
import { TRADING } from "../../client/rules.ts";
import { SLOT_MINUTES } from "../../core/calendar.ts";
import { GATES } from "../../core/community.ts";
import { MAX_PRICE_MICROS, MAX_SLOT_WH } from "../../core/units.ts";
import { SIDES } from "../../mechanisms/markets/market.ts";
import type { Orchestrator } from "../orchestrator.ts";

export const HUB_PATH = "/api/orchestrators";

/** The WebSocket subprotocol, which carries the version. */
export const PROTOCOL = "commonwatt.orchestrator.v1";
/** The same, with live control. A device that measures its home offers both, and the hub chooses. */
export const CONTROL_PROTOCOL = "commonwatt.orchestrator.v1.control";

/** A call may hold a whole community's readings. An answer holds one member's. */
export const MAX_ORACLE_BYTES = 32 * 2 ** 20;
export const MAX_DEVICE_BYTES = 256 * 2 ** 10;
export const MAX_REASON_LENGTH = 300;
export const MAX_NOTICE_DAYS = 400;

export const HANDSHAKE_MS = 30_000;

/** WebSocket close codes. Those from 4000 are this protocol's own. */
export const CLOSE = { leaving: 1001, violation: 1008, unwelcome: 4001, replaced: 4002 } as const;

export type Method = keyof Orchestrator;
export type ParamsOf<M extends Method> = Parameters<Orchestrator[M]>[0];
export type ResultOf<M extends Method> = Awaited<ReturnType<Orchestrator[M]>>;

const hexOf = (bytes: number): z.ZodString =>
  z.string().regex(new RegExp(`^0x[0-9a-fA-F]{${2 * bytes}}$`));
const uint = (bits: number): z.ZodInt =>
  z
    .int()
    .min(0)
    .max(2 ** bits - 1);

const packed = z.string().regex(/^0x[0-9a-f]*$/i);
const signature = hexOf(65);
const micros = z.string().regex(/^-?\d{1,38}$/);
const member = uint(24).min(1);
const book = { day: uint(24), gate: z.enum(GATES) };
const revision = uint(32).min(1);

const leg = z.strictObject({
  slot: uint(16),
  side: z.enum(SIDES),
  wh: z.int().min(1).max(MAX_SLOT_WH),
  limitMicros: z.int().min(-MAX_PRICE_MICROS).max(MAX_PRICE_MICROS),
});

const prices = z.array(leg.shape.limitMicros).min(1).max(300);

const decision = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("wallet"), member, wallet: hexOf(20), attempt: uint(32) }),
  z.strictObject({
    kind: z.literal("tariff"),
    tariff: z.strictObject({
      day: book.day,
      start: uint(40),
      slotMinutes: z.literal(SLOT_MINUTES),
      slots: uint(16),
      importMicros: prices,
      exportMicros: prices,
      slopeMicros: uint(32),
      sharingFeeMicros: uint(32),
      tradeFeeMicros: uint(32),
    }),
    trading: z.enum(TRADING),
    rules: z.string(),
    replaces: uint(32),
  }),
]);

/** A negotiation's questions, answers and parts are checked by its market, which knows them. */
export const METHODS: {
  [M in Method]: { params: z.ZodType<ParamsOf<M>>; result: z.ZodType<ResultOf<M>> };
} = {
  attest: {
    params: z.strictObject({ day: book.day, revision }),
    result: z
      .strictObject({ readings: saltedReadingsSchema, signature: signature.nullable() })
      .nullable(),
  },
  joinNegotiation: { params: z.strictObject(book), result: z.boolean() },
  answer: { params: z.strictObject({ ...book, question: z.unknown() }), result: z.unknown() },
  order: {
    params: z.strictObject({ ...book, part: z.unknown().optional() }),
    result: z.strictObject({ legs: z.array(leg).min(1), signature }).nullable(),
  },
  runAuctions: {
    params: z.strictObject({ ...book, revision, absent: z.array(member) }),
    result: z.array(z.strictObject({ order: uint(32), signature })),
  },
  endorseClearing: {
    params: z.strictObject({ ...book, revision, evidence: z.string() }),
    result: signature,
  },
  endorseSettlement: {
    params: z.strictObject({
      day: book.day,
      revision,
      evidence: z.string(),
      lines: packed,
      signatures: packed,
      supplierMicros: micros,
      feeMicros: micros,
    }),
    result: signature,
  },
  endorseDecision: { params: decision, result: signature },
};

const id = z.int().positive();

export const oracleMessage = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("challenge"),
    chainId: z.int().positive(),
    address: hexOf(20),
    nonce: hexOf(32),
  }),
  z.strictObject({ type: z.literal("welcome") }),
  z.strictObject({
    type: z.literal("call"),
    id,
    method: z.enum(Object.keys(METHODS) as Method[]),
    params: z.unknown(),
  }),
  z.strictObject({
    type: z.literal("control"),
    id,
    method: z.enum(["plan", "answer", "follow"]),
    params: z.unknown(),
  }),
]);

export const deviceMessage = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("proof"), member, signature }),
  z.strictObject({ type: z.literal("result"), id, result: z.unknown() }),
  z.strictObject({
    type: z.literal("refusal"),
    id,
    reason: z.string().max(MAX_REASON_LENGTH),
    revisionUsed: z.boolean(),
  }),
  z.strictObject({ type: z.literal("readings"), days: z.array(book.day).max(MAX_NOTICE_DAYS) }),
]);

export type OracleMessage = z.infer<typeof oracleMessage>;
export type DeviceMessage = z.infer<typeof deviceMessage>;

/** One community on one chain. */
export type Whereabouts = Pick<Addresses, "chainId" | "address">;
