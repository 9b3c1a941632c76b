import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { explain } from "../text/explain.ts";
import { t } from "../text/language.ts";
import { Notice, Skeleton } from "../ui/notice.tsx";
import { useStore } from "../ui/store.ts";
import { ServiceError } from "./client.ts";
import { freshness, refresh } from "./live.ts";

/** Neither is set while it loads. */
export interface Resource<T> {
  data?: T | undefined;
  error?: unknown;
}

function isPassing(error: unknown): boolean {
  return error instanceof ServiceError && [0, 429, 502, 503, 504].includes(error.status);
}

/**
 * Loads something and keeps it fresh. What has loaded stays in sight through a passing fault.
 *
 * @param inputs What `load` depends on.
 * @param live Off for what cannot change while its inputs stay the same.
 */
export function useResource<T>(
  load: () => Promise<T | undefined>,
  inputs: unknown[] = [],
  { live = true } = {},
): Resource<T> {
  const key = JSON.stringify(inputs);
  const version = useStore(freshness);
  const started = useRef(0);
  const [state, setState] = useState<Resource<T> & { key?: string; turn: number }>({ turn: 0 });

  useEffect(() => {
    if (!live && state.key === key && state.data !== undefined) return;
    const turn = ++started.current;
    const finish = (result: Resource<T>): void =>
      setState((old) => {
        const keep = old.key === key && old.data !== undefined && isPassing(result.error);
        return keep || old.turn > turn ? old : { ...result, key, turn };
      });
    load().then(
      (data) => finish({ data }),
      (error: unknown) => finish({ error }),
    );
  }, [key, version]);
  return state.key === key ? state : {};
}

interface LoadedProps<T> {
  resource: Resource<T>;
  children(data: T): ComponentChildren;
}

/** A resource's content, or else that it is loading or has failed. */
export function Loaded<T>({ resource: { data, error }, children }: LoadedProps<T>): VNode {
  if (data !== undefined) return <>{children(data)}</>;
  if (error === undefined) return <Skeleton />;
  const retry = (
    <button type="button" class="button compact" onClick={refresh}>
      {t("common.retry")}
    </button>
  );
  return (
    <Notice tone="bad" title={t("shell.notLoaded")} action={retry}>
      {explain(error).text}
    </Notice>
  );
}
