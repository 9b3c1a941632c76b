import type { Session } from "../../server/http/api/service.ts";
import { Store, useStore } from "../ui/store.ts";
import { connection } from "../wallet/connection.ts";
import { call } from "./client.ts";
import { freshness, refresh } from "./live.ts";

const session = new Store<Session | undefined>(undefined);
/** All of a browser's tabs share one cookie, so each tells the others when it changes that. */
const tabs = new BroadcastChannel("commonwatt.v1.session");
let changes = 0;
let changing = Promise.resolve();

function ignore(): void {}

/** The session, if it is the connected wallet's. Otherwise, as much of it as an operator link gives. */
export function useSession(): Session | undefined {
  const [current, wallet] = [useStore(session), useStore(connection)];
  if (wallet && current?.address?.toLowerCase() === wallet.address) return current;
  return current?.byLink ? { ...current, address: null, member: null } : undefined;
}

/** Whether the browser is signed in with another wallet than this tab's. */
export function useIsDisplaced(): boolean {
  const [address, wallet] = [useStore(session)?.address, useStore(connection)];
  return Boolean(wallet && address && address.toLowerCase() !== wallet.address);
}

/** One change at a time, so that a slow sign-out cannot clear the next wallet's cookie. */
function change(ask: () => Promise<Session>): Promise<void> {
  const done = changing.then(async () => {
    const next = await ask();
    changes += 1;
    session.set(next);
    tabs.postMessage("changed");
    refresh();
  });
  changing = done.catch(ignore);
  return done;
}

export function openSession(message: string, signature: string): Promise<void> {
  return change(() => call("POST /api/session", {}, { message, signature }));
}

/** For a request that sets the session's cookie beside its own work. */
export function openSessionBy(ask: () => Promise<unknown>): Promise<void> {
  return change(() => ask().then(() => call("GET /api/session")));
}

export function enterAsOperator(token: string): Promise<void> {
  return change(() => call("POST /api/session/link", {}, { token }));
}

export function signOut(): Promise<void> {
  return change(() => call("DELETE /api/session"));
}

/** Whether the operator is signed in with their own wallet, and not by a link. */
export function hasOperatorWallet(): boolean {
  return session.value?.byLink !== true;
}

/** Notices when a session lapses or gains a role, and ends it when its wallet leaves. */
export function followSession(): void {
  const reload = async (): Promise<void> => {
    const asked = ++changes;
    const answer = await call("GET /api/session");
    if (asked === changes) session.set(answer);
  };
  freshness.subscribe(() => void reload().catch(ignore));
  tabs.onmessage = () => void reload().catch(ignore);
  let wallet: string | undefined;
  connection.subscribe(() => {
    const left = wallet;
    wallet = connection.value?.address;
    // Another tab's session is not this one's to end.
    if (!left || left === wallet || left !== session.value?.address?.toLowerCase()) return;
    change(() => call("DELETE /api/session", { only: "wallet" })).catch(ignore);
  });
  reload().catch(ignore);
}
