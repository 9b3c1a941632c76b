/**
 * Has a pure function of JSON values remember its last result. Where the oracle and its members'
 * orchestrators share a process, they put the same question one after the other, each from their own
 * reading of the evidence. Each caller gets a copy, so none can change what another is told.
 */
export function rememberLast<Args extends unknown[], Result>(
  work: (...args: Args) => Promise<Result>,
): (...args: Args) => Promise<Result> {
  let last: { question: string; result: Promise<Result> } | undefined;
  return async (...args) => {
    const question = JSON.stringify(args);
    if (last?.question !== question) last = { question, result: work(...args) };
    const asked = last;
    try {
      return structuredClone(await asked.result);
    } catch (error) {
      if (last === asked) last = undefined;
      throw error;
    }
  };
}
