import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Rpc } from "../../server/client/rpc.ts";
import { useSession } from "../service/session.ts";
import { networkOf, useCommunity } from "../shell/community.ts";
import { SignInButton } from "../shell/signed-in.tsx";
import { t } from "../text/language.ts";
import { FieldError } from "../text/parse.ts";
import { Card } from "../ui/card.tsx";
import { Select, TextField } from "../ui/fields.tsx";
import { Notice } from "../ui/notice.tsx";
import { useStore } from "../ui/store.ts";
import { Form, TaskProblem, useTask } from "../ui/task.tsx";
import type { Means } from "../ui/task.tsx";
import { connection } from "../wallet/connection.ts";
import { Outcome } from "./outcome.tsx";
import type { Shown, Verdict } from "./protocol.ts";
import { verifyInWorker } from "./run-worker.ts";

interface Source {
  value: "wallet" | "service" | "url";
  label: string;
  hint: string;
  /** The endpoint, and what to call it afterwards. */
  open(means: Means): Promise<{ endpoint: string | Rpc; trusted: string }>;
}

/** The ways to the chain that this reader has, the most independent first. */
function useSources(url: string): Source[] {
  const { rpcUrl } = networkOf(useCommunity());
  const connected = useStore(connection)?.wallet;
  const hosted = t("verify.hosted");
  const sources: (Source | false | undefined)[] = [
    connected &&
      !connected.isInPage && {
        value: "wallet",
        label: t("verify.source.wallet", { name: connected.name }),
        hint: rpcUrl ? hosted : t("verify.walletHint"),
        async open({ wallet }) {
          await wallet();
          return {
            endpoint: connected.provider,
            trusted: t("verify.through.wallet", { name: connected.name }),
          };
        },
      },
    rpcUrl !== undefined && {
      value: "service",
      label: t("verify.source.service"),
      hint: hosted,
      open: async () => ({
        endpoint: rpcUrl,
        trusted: t("verify.through.service", { url: rpcUrl }),
      }),
    },
    {
      value: "url",
      label: t("verify.source.url"),
      hint: t("verify.urlHint"),
      async open() {
        if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
          throw new FieldError("url", t("verify.badUrl"));
        }
        // The rest of the URL may hold an access key.
        return { endpoint: url, trusted: new URL(url).origin };
      },
    },
  ];
  return sources.filter((source) => !!source);
}

let isAskedFor = false;

/** For a link to this view that says it will check, so that nobody has to ask twice. */
export function verifyOnArrival(): void {
  isAskedFor = true;
}

export function Verify({ shown }: { shown: Shown }): VNode {
  const session = useSession();
  const [url, setUrl] = useState("");
  const sources = useSources(url.trim());
  const [chosen, choose] = useState<Source["value"] | undefined>(undefined);
  const source = sources.find(({ value }) => value === chosen) ?? sources[0]!;
  const [result, setResult] = useState<
    { verdict: Verdict; trusted: string; of: Shown } | undefined
  >(undefined);
  const leaving = useMemo(() => new AbortController(), []);
  useEffect(() => () => leaving.abort(), []);

  const frame = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (isAskedFor && source.value !== "url") frame.current!.querySelector("form")!.requestSubmit();
    isAskedFor = false;
  }, []);

  const verify = async (means: Means): Promise<void> => {
    setResult(undefined);
    const { endpoint, trusted } = await source.open(means);
    means.report(t("verify.checking"));
    const withEvidence = session !== undefined && (session.isOperator || session.isAuditor);
    const verdict = await verifyInWorker({ shown, endpoint, withEvidence, signal: leaving.signal });
    setResult({ verdict, trusted, of: shown });
  };
  // A pass speaks only for what was on the page then. A failure stays.
  const isStale = result && JSON.stringify(result.of) !== JSON.stringify(shown);
  const hasFailed = result && (!result.verdict.report.ok || result.verdict.differences.length > 0);

  return (
    <Card title={t("verify.title")} lead={t("verify.lead")}>
      <div ref={frame}>
        <Form submit={t("verify.button")} work={verify}>
          <Select
            label={t("verify.sourceLabel")}
            options={sources}
            hint={source.hint}
            value={source.value}
            onChange={choose}
          />
          {source.value === "url" && (
            <TextField
              type="url"
              name="url"
              label={t("verify.url")}
              placeholder="https://…"
              value={url}
              onChange={setUrl}
            />
          )}
        </Form>
      </div>
      {!session && <SignInForMore />}
      {isStale && <Notice tone="info">{t("verify.stale")}</Notice>}
      {result && (!isStale || hasFailed) && <Outcome {...result} />}
    </Card>
  );
}

function SignInForMore(): VNode {
  const task = useTask();
  return (
    <>
      <Notice tone="neutral" action={<SignInButton task={task} look="compact" />}>
        {t("verify.signIn")}
      </Notice>
      <TaskProblem task={task} />
    </>
  );
}
