// The operator's way in without a wallet. Such a session has a cookie of its own, so an operator who
// is a member too can be both in one browser. It is on the disk, and so outlasts a restart.
import type { Request, Response } from "express";
import { linkTo } from "../state/links.ts";
import type { Links } from "../state/links.ts";
import { cookieOptions, cookiesOf } from "./cookies.ts";
import { Refused } from "./failures.ts";
import type { Site } from "./guards.ts";

export const OPERATOR_LINK_MINUTES = 60;
const SESSION_MS = 30 * 86_400_000;

/** Cookies are shared between a host's ports, so each session adds something of its own to this. */
const COOKIE = "commonwatt-operator-";
/** Each one that a request shows costs a look at the disk. */
const MOST_COOKIES = 20;

export function newOperatorLink(links: Links, origin: string): string {
  const { token } = links.issue({ role: "operator" }, OPERATOR_LINK_MINUTES * 60_000);
  return linkTo(origin, "enter", token);
}

/** Ends every operator link, and every session that one has opened. */
export function revokeOperatorLinks(links: Links): void {
  for (const { id } of [...links.list("operator"), ...links.list("operator-session")]) {
    links.revoke(id);
  }
}

export class OperatorSessions {
  readonly #links: Links;
  readonly #site: Site;

  constructor(links: Links, site: Site) {
    this.#links = links;
    this.#site = site;
  }

  open(request: Request, response: Response, linkToken: string): void {
    if (!this.#links.take(linkToken, "operator")) {
      const cause = "this link was used already, or has expired. `commonwatt link` makes a new one";
      throw new Refused("unauthenticated", cause, "OperatorLinkSpent");
    }
    this.close(request, response);
    const { id, token } = this.#links.issue({ role: "operator-session" }, SESSION_MS);
    const options = { ...cookieOptions(this.#site), maxAge: SESSION_MS };
    response.cookie(`${COOKIE}${id.slice(0, 8)}`, token, options);
  }

  isOpen(request: Request): boolean {
    return this.#shownBy(request).length > 0;
  }

  close(request: Request, response: Response): void {
    for (const [name, token] of this.#shownBy(request)) {
      this.#links.take(token, "operator-session");
      response.clearCookie(name, cookieOptions(this.#site));
    }
  }

  #shownBy(request: Request): [name: string, token: string][] {
    return cookiesOf(request)
      .filter(([name]) => name.startsWith(COOKIE))
      .slice(-MOST_COOKIES)
      .filter(([, token]) => this.#links.peek(token, "operator-session"));
  }
}
