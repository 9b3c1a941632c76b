// The service's routes, checked against its own table at compile time. None of that table is shipped.
import type { Answer, Parsed } from "../../server/http/api/route.ts";
import type { RouteName, Routes } from "../../server/http/api/routes.ts";
import type { SetupRoutes } from "../../server/http/api/setup-routes.ts";
import type { Failure, Page } from "../../server/http/api/values.ts";
import { CommonwattError } from "../../server/core/errors.ts";
import type { RefusalFacts } from "../../server/core/errors.ts";

type ByLine = {
  [Name in RouteName as `${Routes[Name]["method"]} ${Routes[Name]["path"]}`]: Routes[Name];
} & {
  [
    Name in SetupName as `${SetupRoutes[Name]["method"]} ${SetupRoutes[Name]["path"]}`
  ]: SetupRoutes[Name];
};

type SetupName = Exclude<keyof SetupRoutes, RouteName>;

/** Such as `GET /api/days/{day}`. */
type Line = keyof ByLine;

type Given<Part> = Part extends undefined ? unknown : Part;

/** A route's parameters and query, side by side. */
type Fields<L extends Line> = Given<Parsed<ByLine[L], "params">> &
  Given<Partial<Parsed<ByLine[L], "query">>>;

type Body<L extends Line> = ByLine[L] extends { body: "file" } ? Blob : Parsed<ByLine[L], "body">;

type ItemOf<L extends Line> = Answer<ByLine[L]> extends Page<infer Item> ? Item : never;

const LARGEST_PAGE = 1000;

/** The service said no, or with a status of 0, could not be reached. */
export class ServiceError extends CommonwattError {
  readonly status: number;
  readonly code: string;
  /** The most exact name for it: a contract's error, as on a `Reverted`, or the service's reason. */
  readonly error: string;
  readonly facts: RefusalFacts | undefined;

  constructor(status: number, { code, message, reason, facts }: Failure["error"]) {
    super(message);
    this.status = status;
    this.code = code;
    this.error = reason ?? code;
    this.facts = facts;
  }
}

function urlOf(path: string, fields: object): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  const query = new URLSearchParams(given);
  const filled = path.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = query.get(name)!;
    query.delete(name);
    return encodeURIComponent(value);
  });
  return query.size > 0 ? `${filled}?${query}` : filled;
}

/** For an answer that is not JSON. */
export async function request<L extends Line>(
  line: L,
  fields?: Fields<L>,
  body?: Body<L>,
): Promise<Response> {
  const [method, path] = line.split(" ") as [string, string];
  const isFile = body instanceof Blob;
  const content = body && {
    headers: { "content-type": isFile ? "application/octet-stream" : "application/json" },
    body: isFile ? body : JSON.stringify(body),
  };
  const response = await fetch(urlOf(path, fields ?? {}), { method, ...content }).catch(() => {
    throw new ServiceError(0, { code: "Unreachable", message: "the service cannot be reached" });
  });
  if (response.ok) return response;
  const failure = (await response.json().catch(() => ({}))) as Partial<Failure>;
  const message = `the service answered with status ${response.status}`;
  throw new ServiceError(response.status, failure.error ?? { code: "unavailable", message });
}

export async function call<L extends Line>(
  line: L,
  fields?: Fields<L>,
  body?: Body<L>,
): Promise<Answer<ByLine[L]>> {
  return (await request(line, fields, body)).json();
}

/** The items of every page of a list. */
export async function listAll<L extends Line>(line: L, fields?: Fields<L>): Promise<ItemOf<L>[]> {
  const items: ItemOf<L>[] = [];
  for (let offset: number | null = 0; offset !== null;) {
    const paged = { ...(fields as object), offset, limit: LARGEST_PAGE } as Fields<L>;
    const page = (await call(line, paged)) as Page<ItemOf<L>>;
    items.push(...page.items);
    offset = page.next;
  }
  return items;
}
