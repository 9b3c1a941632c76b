import { Router } from "express";
import type { Logger } from "pino";
import type { SetupFolder } from "../../state/setup-folder.ts";
import { SETUP_ROUTES } from "../api/setup-routes.ts";
import { appWith } from "../app.ts";
import type { Door } from "../door.ts";
import { Refused } from "../failures.ts";
import { DEFAULT_LIMITS } from "../guards.ts";
import type { Site } from "../guards.ts";
import { OperatorSessions } from "../operator-sessions.ts";
import { routerFor } from "../router.ts";
import type { Admit } from "../router.ts";
import { setupHandlers, setupSession } from "./handlers.ts";
import type { SetupContext } from "./handlers.ts";

export interface SetupOptions extends Site, Pick<SetupContext, "money" | "vet"> {
  log: Logger;
}

/**
 * Answers at the door with the set-up. Resolves once the operator has confirmed and the community is
 * written, and goes on saying that it is starting until something else answers there.
 */
export function serveSetup(door: Door, setup: SetupFolder, options: SetupOptions): Promise<void> {
  const sessions = new OperatorSessions(setup.links, options);
  const admit: Admit = (request, { access }) => {
    const session = setupSession(sessions.isOpen(request));
    if (access === "public" || session.isOperator) return session;
    throw new Refused("unauthenticated", "open the operator link that the service has printed");
  };
  return new Promise((resolve) => {
    let isConfirmed = false;
    const handlers = setupHandlers({
      ...options,
      setup,
      sessions,
      isConfirmed: () => isConfirmed,
      onConfirmed() {
        isConfirmed = true;
        resolve();
      },
    });
    const api = Router()
      .use(routerFor(Object.entries(SETUP_ROUTES), handlers, admit, DEFAULT_LIMITS))
      .use("/api", () => {
        if (isConfirmed) throw new Refused("unavailable", "the service is starting");
        throw new Refused("conflict", "this community is not set up yet", "NotSetUp");
      });
    door.answer = appWith(api, { ...options, limits: DEFAULT_LIMITS });
  });
}
