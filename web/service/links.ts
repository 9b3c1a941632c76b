// A one-time link has its token after the #, which a browser keeps to itself.
import { Store } from "../ui/store.ts";
import { enterAsOperator } from "./session.ts";

/**
 * Hands over the token of each link `#/<view>/<token>` that this tab opens. The address becomes
 * `next` at once, so that the token is not left in the address bar or a bookmark.
 */
export function onLink(view: string, next: string, use: (token: string) => void): void {
  const look = (): void => {
    const [, name, token] = location.hash.split("/");
    if (name !== view || !token) return;
    location.replace(next);
    use(token);
  };
  addEventListener("hashchange", look);
  look();
}

/** Set while an operator link is being used, and once that has failed. */
export const entering = new Store<{ error?: unknown } | undefined>(undefined);

export function followOperatorLinks(): void {
  onLink("enter", "#/operator", (token) => {
    entering.set({});
    enterAsOperator(token).then(
      () => entering.set(undefined),
      (error: unknown) => entering.set({ error }),
    );
  });
}
