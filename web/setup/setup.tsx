// The app of a service whose folder holds no community yet.
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { SetupDraft } from "../../server/http/api/setup-routes.ts";
import { call } from "../service/client.ts";
import { entering } from "../service/links.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useSession } from "../service/session.ts";
import { LanguageSwitch } from "../shell/language-switch.tsx";
import { explain } from "../text/explain.ts";
import { t } from "../text/language.ts";
import { Page } from "../ui/card.tsx";
import { Empty, Notice, Skeleton } from "../ui/notice.tsx";
import { useStore } from "../ui/store.ts";
import type { Editor } from "./editor.ts";
import { Files } from "./files.tsx";
import { Members } from "./members.tsx";
import { Starting } from "./starting.tsx";
import { Terms } from "./terms.tsx";

/** What is typed goes to the service after this pause, so that a reload finds it. */
const KEEP_AFTER_MS = 400;

export function Setup(): VNode {
  const isOperator = useSession()?.isOperator;
  const [name, setName] = useState<string | undefined>(undefined);
  const title = t("setup.title");
  useEffect(() => void (document.title = `${title} · Commonwatt`), [title]);
  return (
    <>
      <header class="masthead">
        <div class="frame">
          <span class="brand">
            <img src="/icon.svg" alt="" width={34} height={34} />
            <strong>Commonwatt</strong>
          </span>
          <div class="tools">
            <LanguageSwitch />
          </div>
        </div>
      </header>
      <main class="frame setup">
        {name === undefined ? (
          <Page title={title} lead={t("setup.lead")}>
            {isOperator ? <Opened onConfirmed={setName} /> : <Closed />}
          </Page>
        ) : (
          <Starting name={name} />
        )}
      </main>
    </>
  );
}

function Closed(): VNode {
  const link = useStore(entering);
  if (link && !link.error) return <Skeleton />;
  return (
    <>
      {link && <Notice tone="bad">{explain(link.error).text}</Notice>}
      <div class="panel">
        <Empty icon="sliders" title={t("operator.only")}>
          {t("setup.needsLink")}
        </Empty>
      </div>
    </>
  );
}

function Opened({ onConfirmed }: { onConfirmed(name: string): void }): VNode {
  const localZone = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  const load = (): Promise<SetupDraft> => call("POST /api/setup", {}, { options: { localZone } });
  return (
    <Loaded resource={useResource(load, [], { live: false })}>
      {(draft) => <Steps first={draft} onConfirmed={onConfirmed} />}
    </Loaded>
  );
}

function Steps({
  first,
  onConfirmed,
}: {
  first: SetupDraft;
  onConfirmed(name: string): void;
}): VNode {
  const [draft, setDraft] = useState(first);
  const [typed, setTyped] = useState(first.typed);
  const kept = useRef(typed);
  useEffect(() => {
    if (typed === kept.current) return undefined;
    // If this fails, only a reload would miss it, and the preview says what is wrong.
    const keep = (): void => void call("POST /api/setup", {}, { typed }).catch(() => {});
    const timer = setTimeout(keep, KEEP_AFTER_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  const editor: Editor = {
    draft,
    typed,
    type: (change) => setTyped((before) => ({ ...before, ...change })),
    change: async (change) => setDraft(await call("POST /api/setup", {}, change)),
  };
  return (
    <>
      <Files editor={editor} />
      {draft.members.length > 0 && (
        <Terms editor={editor} onConfirmed={onConfirmed}>
          <Members editor={editor} />
        </Terms>
      )}
    </>
  );
}
