import type { VNode } from "preact";
import { Invoices } from "../invoices/invoices.tsx";
import { useCommunity } from "../shell/community.ts";
import { AllStatements } from "../statements/all-statements.tsx";
import { t } from "../text/language.ts";
import { Tabs } from "../ui/tabs.tsx";
import { Decisions } from "./decisions.tsx";
import { Members } from "./members.tsx";
import { Meters } from "./meters.tsx";
import { Overview } from "./overview.tsx";
import { Reports } from "./reports.tsx";
import { Tariff } from "./tariff.tsx";

export function Desk(): VNode {
  const { hasReports } = useCommunity();
  return (
    <Tabs
      label={t("desk.tabs")}
      tabs={[
        { name: "overview", label: t("common.overview"), content: <Overview /> },
        { name: "members", label: t("members.title"), content: <Members /> },
        { name: "tariff", label: t("desk.tariff"), content: <Tariff /> },
        ...(hasReports
          ? [{ name: "reports", label: t("desk.reports"), content: <Reports /> }]
          : []),
        { name: "meters", label: t("desk.meters"), content: <Meters /> },
        { name: "invoices", label: t("invoices.title"), content: <Invoices /> },
        { name: "decisions", label: t("decide.title"), content: <Decisions /> },
        { name: "statements", label: t("desk.statements"), content: <AllStatements /> },
      ]}
    />
  );
}
