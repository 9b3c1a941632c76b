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
import { GATE_NAMES } from "../text/terms.ts";
import { count, kwh } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Fact, Hash } from "../ui/figures.tsx";
import { Badge, Empty } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import type { Own, Shown } from "./protocol.ts";
import { Verify } from "./verify.tsx";

const STEPS: Record<DayInfo["transactions"][number]["kind"], string> = {
  tariff: "Tariff published",
  orders: "Orders placed",
  clearing: "Orders matched",
  delivery: "Trades paid",
  settlement: "Bills posted",
};

export function AuditView(): VNode {
  return <DayPage title="Audit" Content={AuditDay} />;
}

async function loadOwn(member: number, wallet: string, day: string): Promise<Own> {
  const [own, standing, list] = await Promise.all([
    call("GET /api/members/{member}/days/{day}", { member, day }),
    call("GET /api/wallets/{wallet}", { wallet }),
    call("GET /api/members/{member}/bills", { member, from: day, to: day }),
  ]);
  return { ...own, wallet, balance: standing.member!.balance, listed: list.items[0] ?? null };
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
      clearing ? { ...clearing, title: `Trades, ${GATE_NAMES[gate].toLowerCase()}` } : [],
    ),
    ...info.settlements.map((each) => ({
      ...each,
      title: each.revision > 1 ? `Bills, correction ${each.revision - 1}` : "Bills",
    })),
  ];
  return (
    <Card
      title="Who signed"
      lead={`Orchestrators check a result before they sign it. It takes ${count(quorum, "signature")}.`}
    >
      {results.length === 0 ? (
        <Empty icon="clock" title="Nothing to sign yet" />
      ) : (
        <ul class="list">
          {results.map(({ title, complete, signers, evidence }) => (
            <li>
              <div>
                <strong>{title}</strong> {!complete && <Badge tone="warn" label="Posted in part" />}
                <ul class="names small">
                  {signers.map((signer) => (
                    <li>{directory.name(signer)}</li>
                  ))}
                </ul>
              </div>
              <span class="small muted">
                Evidence <Hash value={evidence.hash} />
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
  return (
    <Card
      title="Bills"
      lead="No bill may be above its ceiling: the member's trades, plus the plain tariff on the rest. Below zero, the member earns."
    >
      {bills.length === 0 ? (
        <Empty icon="receipt" title="No bills yet">
          They are posted when the day is over and its readings are in.
        </Empty>
      ) : (
        <Table
          label="The day's bills"
          rows={bills.toSorted((a, b) => Number(b.member === own) - Number(a.member === own))}
          firstRows={12}
          namesIn={({ member }) => directory.name(member)}
          columns={[
            {
              title: "Member",
              cell: ({ member, missing }) => (
                <>
                  {directory.name(member)}
                  {missing > 0 && <small>{count(missing, "reading")} missing</small>}
                </>
              ),
            },
            { title: "Drawn", numeric: true, roomy: true, cell: ({ importWh }) => kwh(importWh) },
            { title: "Fed in", numeric: true, roomy: true, cell: ({ exportWh }) => kwh(exportWh) },
            {
              title: "Ceiling",
              numeric: true,
              cell: ({ ceiling, trades }) => locale.money(parseMoney(ceiling) + parseMoney(trades)),
            },
            {
              title: "Bill",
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
    <Card title="Transactions">
      <Table
        label="The day's transactions"
        rows={info.transactions}
        firstRows={20}
        columns={[
          { title: "Step", cell: ({ kind }) => STEPS[kind] },
          { title: "Block", numeric: true, cell: ({ block }) => block.toLocaleString("en") },
          {
            title: "Transaction",
            numeric: true,
            cell: ({ transaction }) => <Hash value={transaction} />,
          },
        ]}
      />
      <dl class="facts">
        <Fact label={`The community, on network ${addresses.chainId}`}>
          <Hash value={addresses.address} />
        </Fact>
      </dl>
    </Card>
  );
}
