// A process that saves checkpoints of the history's file, numbered from the last one to 12.
import { HistoryFile } from "../../server/state/history-file.ts";

const cache = new HistoryFile(process.argv[2], { warn: console.error });
const start = cache.load();
let days = start?.days ?? [];
for (let number = (start?.head.number ?? 0) + 1; number <= 12; number++) {
  // Each keeps the last two days, so the file is soon half waste and is copied.
  days = [...days.slice(-1), { key: cache.put({ day: number }), summary: { day: number } }];
  cache.save({ head: { number }, days });
  console.log(number);
}
