import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Health } from "../../server/http/api/service.ts";
import { call, ServiceError } from "../service/client.ts";
import { explain } from "../text/explain.ts";
import { t } from "../text/language.ts";
import { Page } from "../ui/card.tsx";
import { Notice } from "../ui/notice.tsx";

const POLL_MS = 700;

function openApp(tab: string): void {
  location.hash = `#/operator/${tab}`;
  location.reload();
}

/** Waits while the service deploys the contracts and bills the past, and then opens the app. */
export function Starting({ name }: { name: string }): VNode {
  const [{ health, error }, setState] = useState<{ health?: Health; error?: unknown }>({});
  useEffect(() => {
    const look = (): Promise<void> =>
      call("GET /api/health").then(
        (answer) => setState("stepsDue" in answer ? { health: answer } : {}),
        (thrown: unknown) => setState({ error: thrown }),
      );
    if (health && !health.catchingUp) {
      return openApp(health.failing.length > 0 ? "overview" : "invoices");
    }
    const timer = setTimeout(() => void look(), POLL_MS);
    return () => clearTimeout(timer);
  });
  const isLost = error instanceof ServiceError && error.status === 0;
  return (
    <Page title={t("setup.starting", { name })} lead={t("setup.startingLead")}>
      {isLost && <Notice tone="bad">{explain(error).text}</Notice>}
      <div class="panel empty" role="status">
        <span class="spinner" />
        <strong>
          {health ? t("setup.billing", { n: health.stepsDue }) : t("setup.deploying")}
        </strong>
        {health && (
          <button type="button" class="button" onClick={() => openApp("overview")}>
            {t("setup.goOn")}
          </button>
        )}
      </div>
    </Page>
  );
}
