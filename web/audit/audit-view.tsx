import type { VNode } from "preact";
import { formatDay } from "../../server/core/calendar.ts";
import type { Day } from "../../server/core/calendar.ts";
import { parseMoney } from "../../server/core/units.ts";
import type { DayInfo, PostedBill } from "../../server/http/api/days.ts";
import { call, listAll } from "../service/client.ts";
import { useDirectory } from "../service/names.ts";
import type { Directory } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useSession } from "../service/session.ts";
import { useCommunity, useLocale } from "../shell/community.ts";
import { DayPage } from "../shell/day-page.tsx";
import { t } from "../text/language.ts";
import { kwh, number } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Fact, Hash } from "../ui/figures.tsx";
import { Badge, Empty } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import type { Own, Shown } from "./protocol.ts";
import { Verify } from "./verify.tsx";

export function AuditView(): VNode {
  return <DayPage title={t("view.audit")} Content={AuditDay} />;
}

async function loadOwn(member: number, wallet: string, day: string): Promise<Own> {
  const [own, standing, list] = await Promise.all([
    call("GET /api/members/{member}/days/{day}", { member, day }),
    call("GET /api/wallets/{wallet}", { wallet }),
    call("GET /api/members/{member}/bills", { member, from: day, to: day }),
  ]);
  const { balance, wallet: holder } = standing.member!;
  const listed = list.items[0] ?? null;
  return { ...own, wallet: standing.isViewer ? holder : wallet, balance, listed };
}

function AuditDay({ day }: { day: Day }): VNode {
  const { addresses, currency, timezone } = useCommunity();
  const { member, address } = useSession() ?? {};
  const directory = useDirectory();
  const resource = useResource(async (): Promise<Shown> => {
    const date = { day: formatDay(day) };
    const [info, bills, own] = await Promise.all([
      call("GET /api/days/{day}", date),
      listAll("GET /api/days/{day}/bills", date),
      member ? loadOwn(member, address!, date.day) : undefined,
    ]);
    const community = { addresses, currency, timezone };
    return { day, community, info, bills, own };
  }, [member, addresses, currency, timezone]);
  return (
    <Loaded resource={resource}>
      {(shown) => (
        <div class="columns">
          <div class="stack">
            <Verify shown={shown} />
            <Signers info={shown.info} directory={directory} />
          </div>
          <div class="stack">
            <Bills bills={shown.bills} directory={directory} />
            <Transactions info={shown.info} />
          </div>
        </div>
      )}
    </Loaded>
  );
}

function Signers({ info, directory }: { info: DayInfo; directory: Directory }): VNode {
  const { quorum } = useCommunity();
  const results = [
    ...info.books.flatMap(({ gate, clearing }) =>
      clearing ? { ...clearing, title: `${t("market.trades")}, ${t(`gate.${gate}`)}` } : [],
    ),
    ...info.settlements.map((each) => ({
      ...each,
      title: each.revision > 1 ? t("audit.correction", { n: each.revision - 1 }) : t("audit.bills"),
    })),
  ];
  return (
    <Card title={t("audit.signers")} lead={t("audit.quorum", { n: quorum })}>
      {results.length === 0 ? (
        <Empty icon="clock" title={t("audit.nothingSigned")} />
      ) : (
        <ul class="list">
          {results.map(({ title, complete, signers, evidence }) => (
            <li>
              <div>
                <strong>{title}</strong>{" "}
                {!complete && <Badge tone="warn" label={t("audit.partial")} />}
                <ul class="names small">
                  {signers.map((signer) => (
                    <li>{directory.name(signer)}</li>
                  ))}
                </ul>
              </div>
              <span class="small muted">
                {t("audit.evidence")} <Hash value={evidence.hash} />
              </span>
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}

function Bills({ bills, directory }: { bills: PostedBill[]; directory: Directory }): VNode {
  const locale = useLocale();
  const own = useSession()?.member;
  const lead = t(useCommunity().supply === "own" ? "audit.ownCeilings" : "audit.ceilings");
  return (
    <Card title={t("audit.bills")} lead={lead}>
      {bills.length === 0 ? (
        <Empty icon="receipt" title={t("bill.none")}>
          {t("audit.noBillsText")}
        </Empty>
      ) : (
        <Table
          label={t("audit.billList")}
          rows={bills.toSorted((a, b) => Number(b.member === own) - Number(a.member === own))}
          firstRows={12}
          namesIn={({ member }) => directory.name(member)}
          columns={[
            {
              title: t("common.member"),
              cell: ({ member, missing }) => (
                <>
                  {directory.name(member)}
                  {missing > 0 && <small>{t("common.readingsMissing", { n: missing })}</small>}
                </>
              ),
            },
            {
              title: t("energy.drawn"),
              numeric: true,
              roomy: true,
              cell: ({ importWh }) => kwh(importWh),
            },
            {
              title: t("energy.fedIn"),
              numeric: true,
              roomy: true,
              cell: ({ exportWh }) => kwh(exportWh),
            },
            {
              title: t("audit.ceiling"),
              numeric: true,
              cell: ({ ceiling, trades }) => locale.money(parseMoney(ceiling) + parseMoney(trades)),
            },
            {
              title: t("audit.bill"),
              numeric: true,
              cell: ({ bill }) => <strong>{locale.money(bill)}</strong>,
            },
          ]}
        />
      )}
    </Card>
  );
}

function Transactions({ info }: { info: DayInfo }): VNode {
  const { addresses } = useCommunity();
  return (
    <Card title={t("audit.transactions")}>
      <Table
        label={t("audit.transactionList")}
        rows={info.transactions}
        firstRows={20}
        columns={[
          { title: t("audit.stepTitle"), cell: ({ kind }) => t(`audit.step.${kind}`) },
          { title: t("audit.block"), numeric: true, cell: ({ block }) => number(block) },
          {
            title: t("common.transaction"),
            numeric: true,
            cell: ({ transaction }) => <Hash value={transaction} />,
          },
        ]}
      />
      <dl class="facts">
        <Fact label={t("audit.network", { chainId: addresses.chainId })}>
          <Hash value={addresses.address} />
        </Fact>
      </dl>
    </Card>
  );
}
