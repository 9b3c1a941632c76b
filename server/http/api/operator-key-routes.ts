// The routes by which an operator without a wallet gets in, and acts with the key that the service holds.
import { z } from "zod";
import { member } from "./members.ts";
import { publication } from "./operator.ts";
import type { Route } from "./route.ts";
import { linkToken, session } from "./service.ts";
import { amount, date, MAX_UINT24, money, wholeNumber } from "./values.ts";

const prices = z.array(z.int32()).max(300);

export const OPERATOR_KEY_ROUTES = {
  enter: {
    method: "POST",
    path: "/api/session/link",
    summary: "Uses up an operator link, and sets the session's cookie",
    access: "public",
    body: z.strictObject({ token: linkToken }),
    response: session,
  },
  newOperatorLink: {
    method: "POST",
    path: "/api/operator-links",
    summary: "A new operator link, as for another device",
    access: "operator",
    response: z.object({ link: z.string(), minutes: z.int().describe("How long it is good for") }),
  },
  setStanding: {
    method: "POST",
    path: "/api/members/{member}/standing",
    summary: "Sets a member's status and credit limit",
    access: "operator",
    params: z.object({ member: wholeNumber(1, MAX_UINT24) }),
    body: z.strictObject({ status: member.shape.status, creditLimit: amount }),
    response: member,
  },
  moveReserve: {
    method: "POST",
    path: "/api/reserve",
    summary: "Funds the reserve from the operator's address, or collects from it to that address",
    access: "operator",
    body: z.strictObject({ action: z.enum(["fund", "collect"]), amount }),
    response: z.object({ reserve: money }),
  },
  publishPrices: {
    method: "POST",
    path: "/api/tariffs/{day}",
    summary: "Publishes or replaces one day's tariff, with these prices for its slots",
    access: "operator",
    params: z.object({ day: date }),
    body: z.strictObject({ importMicros: prices, exportMicros: prices }),
    response: publication,
  },
} as const satisfies Record<string, Route>;
