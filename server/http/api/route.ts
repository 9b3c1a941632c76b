import type { z } from "zod";

/** Who may call a route. All but the first need a session. */
export const ACCESS = {
  public: "Anyone",
  neighbour: "Any member, the operator or an auditor. In the demo, anyone",
  self: "That member, the operator or an auditor",
  auditor: "The operator or an auditor",
  operator: "The operator",
} as const;

export type Access = keyof typeof ACCESS;

export interface Route {
  method: "GET" | "POST" | "DELETE";
  /** With each parameter as `{name}`. */
  path: string;
  summary: string;
  access: Access;
  params?: z.ZodObject;
  query?: z.ZodObject;
  /** JSON, or the bytes of a file. */
  body?: z.ZodType | "file";
  /** The answer as JSON. */
  response?: z.ZodType;
  /** The media types of answers that are not JSON. */
  media?: readonly string[];
  /** Answers 201 when it has made something new. */
  creates?: true;
  /** Its JSON may have an entry for each member. */
  large?: true;
  /** Exists only in the demo. */
  demo?: true;
}

/** A part of a request, as the service reads it. */
export type Parsed<R, Part extends "params" | "query" | "body"> =
  R extends Record<Part, infer Schema>
    ? Schema extends z.ZodType
      ? z.output<Schema>
      : Uint8Array
    : undefined;

export type Answer<R> = R extends { response: infer Schema extends z.ZodType }
  ? z.output<Schema>
  : never;
