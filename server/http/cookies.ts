import type { CookieOptions, Request } from "express";
import type { Site } from "./guards.ts";

export function cookiesOf(request: Request): [name: string, value: string][] {
  return (request.headers.cookie?.split(";") ?? []).map((pair) => {
    const [name = "", value = ""] = pair.trim().split("=");
    return [name, value];
  });
}

/** A session's cookie is hidden from scripts, and never goes with another site's requests. */
export function cookieOptions({ origin }: Site): CookieOptions {
  const secure = origin?.startsWith("https:") ?? false;
  return { httpOnly: true, sameSite: "strict", path: "/api", secure };
}
