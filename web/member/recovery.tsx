import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { t } from "../text/language.ts";
import { Card } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";
import { useStore } from "../ui/store.ts";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import { connection } from "../wallet/connection.ts";
import { keyBehind } from "../wallet/passkey-wallet.ts";

/** A browser that translates the page would send the words away, and show others. */
export function Phrase({ words }: { words: readonly string[] }): VNode {
  return (
    <ol class="phrase" lang="en" translate={false} aria-label={t("phrase.label")}>
      {words.map((word) => (
        <li>{word}</li>
      ))}
    </ol>
  );
}

/** Shows a member with a passkey their phrase again. */
export function Recovery(): VNode | null {
  const connected = useStore(connection);
  const task = useTask();
  const [words, setWords] = useState<string[] | undefined>(undefined);
  const passkeyId = connected?.wallet.passkey?.id;
  if (!connected || !passkeyId) return null;
  const show = async (): Promise<void> =>
    setWords((await keyBehind(passkeyId, connected.address)).words);
  return (
    <Card title={t("phrase.label")} lead={t("phrase.about")}>
      <TaskProblem task={task} />
      <TaskButton task={task} work={show}>
        {t("phrase.show")}
      </TaskButton>
      {words && (
        <Dialog title={t("phrase.label")} onClose={() => setWords(undefined)}>
          <Phrase words={words} />
          <Notice tone="warn">{t("phrase.keepSecret")}</Notice>
        </Dialog>
      )}
    </Card>
  );
}
