import type { VNode } from "preact";
import { useEffect, useErrorBoundary, useMemo, useRef } from "preact/hooks";
import type { CommunityInfo } from "../../server/http/api/service.ts";
import { AuditView } from "../audit/audit-view.tsx";
import { ControlView } from "../control/control-view.tsx";
import { MarketView } from "../market/market-view.tsx";
import { MemberView } from "../member/member-view.tsx";
import { OperatorView } from "../operator/operator-view.tsx";
import { call, ServiceError } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { language, t } from "../text/language.ts";
import { Locale } from "../text/locale.ts";
import { Page } from "../ui/card.tsx";
import { Icon } from "../ui/icon.tsx";
import { Notice } from "../ui/notice.tsx";
import { useStore } from "../ui/store.ts";
import { Toasts } from "../ui/toast.tsx";
import { Account } from "./account.tsx";
import { DemoBar, OfflineNotice, WrongNetworkNotice } from "./banners.tsx";
import { CommunityContext } from "./community.ts";
import { LanguageSwitch } from "./language-switch.tsx";
import { hrefOf, useRoute } from "./router.ts";

const VIEWS = [
  { name: "member", icon: "home", View: MemberView },
  { name: "now", icon: "bolt", View: ControlView },
  { name: "market", icon: "market", View: MarketView },
  { name: "operator", icon: "sliders", View: OperatorView },
  { name: "audit", icon: "shield", View: AuditView },
] as const;

export function App(): VNode {
  useStore(language);
  const resource = useResource(() => call("GET /api/community"));
  // The set-up stays until it opens the app itself, since it shows how the start is going.
  const isNew = useRef(false);
  isNew.current ||= resource.error instanceof ServiceError && resource.error.error === "NotSetUp";
  if (isNew.current) return <LazySetup />;
  if (resource.data) return <Shell community={resource.data} />;
  return (
    <main class="frame">
      <Page title="Commonwatt">
        <Loaded resource={resource}>{() => null}</Loaded>
      </Page>
    </main>
  );
}

function LazySetup(): VNode {
  const module = useResource(() => import("../setup/setup.tsx"), [], { live: false });
  return <Loaded resource={module}>{({ Setup }) => <Setup />}</Loaded>;
}

function Shell({ community }: { community: CommunityInfo }): VNode {
  const { name, timezone, currency, slotMinutes } = community;
  const locale = useMemo(() => new Locale(community), [timezone, currency, slotMinutes]);
  const route = useRoute();
  const views = VIEWS.filter((each) => each.name !== "now" || community.hasControl);
  const view = views.find((each) => each.name === route.view) ?? VIEWS[0];
  const main = useRef<HTMLElement>(null);
  const shown = useRef(view);
  const title = `${t(`view.${view.name}`)} · ${name} · Commonwatt`;

  useEffect(() => {
    document.title = title;
    if (shown.current === view) return;
    shown.current = view;
    main.current!.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [view, title]);

  return (
    <CommunityContext value={{ community, locale }}>
      <header>
        <button type="button" class="skip button" onClick={() => main.current!.focus()}>
          {t("shell.skip")}
        </button>
        <div class="masthead">
          <div class="frame">
            <a class="brand" href="#/">
              <img src="/icon.svg" alt="" width={34} height={34} />
              <span>
                <strong>{name}</strong>
                <small>Commonwatt</small>
              </span>
            </a>
            <nav class="views" aria-label={t("shell.views")}>
              {views.map((each) => (
                <a
                  href={hrefOf({ view: each.name })}
                  aria-current={each === view ? "page" : undefined}
                >
                  <Icon name={each.icon} />
                  {t(`view.${each.name}`)}
                </a>
              ))}
            </nav>
            <div class="tools">
              <LanguageSwitch />
              <Account />
            </div>
          </div>
        </div>
        {community.demo && <DemoBar />}
      </header>
      <main ref={main} class="frame stack" tabIndex={-1}>
        <OfflineNotice />
        <WrongNetworkNotice />
        <Guarded key={view.name} View={view.View} />
      </main>
      <footer class="frame">
        {t("shell.footer", {
          zone: timezone.replaceAll("_", " "),
          currency,
          play: community.token.isTestMoney,
        })}
      </footer>
      <Toasts />
    </CommunityContext>
  );
}

/** Keeps the rest of the app in use when one view cannot be drawn. */
function Guarded({ View }: { View(): VNode }): VNode {
  const [error] = useErrorBoundary(console.error);
  if (!error) return <View />;
  const reload = (
    <button type="button" class="button compact" onClick={() => location.reload()}>
      {t("shell.reload")}
    </button>
  );
  return <Notice tone="bad" title={t("shell.broken")} action={reload} />;
}
