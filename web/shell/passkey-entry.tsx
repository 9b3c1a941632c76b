// The ways back in for a member who came by an invitation.
import type { VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { CommonwattError } from "../../server/core/errors.ts";
import { call } from "../service/client.ts";
import { t } from "../text/language.ts";
import { Notice } from "../ui/notice.tsx";
import { Form, TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import type { Means } from "../ui/task.tsx";
import { connectKey } from "../wallet/passkey-wallet.ts";
import { askPasskey, createPasskey, passkeyObstacle } from "../wallet/passkey.ts";
import type { MemberKey } from "../wallet/phrase.ts";
import { useCommunity } from "./community.ts";

/** Says why there can be no passkey here, and where there can. */
export function NoPasskeys({ path = location.hash }: { path?: string }): VNode | null {
  const obstacle = passkeyObstacle();
  if (!obstacle) return null;
  const byName = obstacle === "loopback" && (
    <a class="button compact" href={`${location.protocol}//localhost:${location.port}/${path}`}>
      {t("passkey.toLocalhost")}
    </a>
  );
  return (
    <Notice tone="info" action={byName}>
      {t(`passkey.obstacle.${obstacle}`)}
    </Notice>
  );
}

async function isKnown({ address }: MemberKey): Promise<boolean> {
  const wallet = await call("GET /api/wallets/{wallet}", { wallet: address });
  return wallet.member !== null || wallet.hasApplied || wallet.wasDeclined;
}

export function PasskeySignIn({ onDone }: { onDone(): void }): VNode {
  const community = useCommunity();
  const task = useTask();
  if (passkeyObstacle()) return <NoPasskeys />;
  const signIn = async ({ entry }: Means): Promise<void> => {
    const [passkey, { openKey }] = await Promise.all([askPasskey(), import("../wallet/vault.ts")]);
    const key = await openKey(passkey);
    if (!(await isKnown(key))) throw new CommonwattError(t("passkey.noKeyHere"));
    await connectKey(community, key, passkey.id);
    await (await entry()).signIn();
    onDone();
  };
  return (
    <>
      <TaskProblem task={task} />
      <TaskButton task={task} look="primary" work={signIn}>
        {t("passkey.signIn")}
      </TaskButton>
    </>
  );
}

export function PhraseSignIn({ onDone }: { onDone(): void }): VNode {
  const community = useCommunity();
  const id = useId();
  const [text, setText] = useState("");
  const [keeps, setKeeps] = useState(passkeyObstacle() === undefined);

  const keep = async (key: MemberKey): Promise<string> => {
    const [passkey, { sealKey }] = await Promise.all([
      createPasskey(community.name),
      import("../wallet/vault.ts"),
    ]);
    await sealKey(passkey, key);
    return passkey.id;
  };
  const restore = async ({ entry }: Means): Promise<void> => {
    const key = (await import("../wallet/phrase.ts")).readPhrase(text);
    if ("fault" in key) throw new CommonwattError(t(`phrase.fault.${key.fault}`, key));
    if (!(await isKnown(key))) throw new CommonwattError(t("phrase.unknown"));
    await connectKey(community, key, keeps ? await keep(key) : undefined);
    await (await entry()).signIn();
    onDone();
  };

  return (
    <Form submit={t("phrase.open")} work={restore}>
      <div class="field">
        <label for={id}>{t("phrase.field")}</label>
        {/* A spelling checker may send what is typed to its maker. */}
        <textarea
          id={id}
          class="phrase-field"
          rows={4}
          autocomplete="off"
          autocapitalize="none"
          autocorrect="off"
          spellcheck={false}
          translate={false}
          aria-describedby={`${id}-hint`}
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        <p id={`${id}-hint`} class="small muted">
          {t("phrase.staysHere")}
        </p>
      </div>
      {passkeyObstacle() === undefined && (
        <label class="tick">
          <input type="checkbox" checked={keeps} onChange={() => setKeeps(!keeps)} />
          {t("phrase.keep")}
        </label>
      )}
    </Form>
  );
}
