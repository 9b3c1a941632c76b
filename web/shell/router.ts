import { formatDay, parseDay } from "../../server/core/calendar.ts";
import type { Day } from "../../server/core/calendar.ts";
import { Store, useStore } from "../ui/store.ts";

/** An address such as `#/member/bills/2025-06-02`. The tab and the day may each be left out. */
export interface Route {
  view: string;
  tab?: string | undefined;
  day?: Day | undefined;
}

function currentRoute(): Route {
  const [view = "member", ...rest] = location.hash.split("/").slice(1).filter(Boolean);
  const day = parseDay(rest.at(-1) ?? "");
  return { view, day, tab: day === undefined || rest.length > 1 ? rest[0] : undefined };
}

const route = new Store(currentRoute());
addEventListener("hashchange", () => route.set(currentRoute()));

export function useRoute(): Route {
  return useStore(route);
}

export function hrefOf({ view, tab, day }: Route): string {
  return `#/${[view, tab, day !== undefined && formatDay(day)].filter(Boolean).join("/")}`;
}

export function goTo(target: Route): void {
  location.hash = hrefOf(target);
}
