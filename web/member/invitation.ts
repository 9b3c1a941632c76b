import { onLink } from "../service/links.ts";
import { Store } from "../ui/store.ts";

/** A phone may reload the tab while its owner looks for a pen. */
const KEPT = "commonwatt.v1.invitation";

/** The token of the invitation that this tab has opened, until it is used or put away. */
export const invitationToken = new Store(sessionStorage.getItem(KEPT) ?? undefined);

export function followInvitations(): void {
  onLink("join", "#/member", (token) => {
    sessionStorage.setItem(KEPT, token);
    invitationToken.set(token);
  });
}

export function closeInvitation(): void {
  sessionStorage.removeItem(KEPT);
  invitationToken.set(undefined);
}
