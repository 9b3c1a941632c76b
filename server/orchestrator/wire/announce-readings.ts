import { setTimeout as delay } from "node:timers/promises";
import type { Day } from "../../core/calendar.ts";
import type { DeviceChannel } from "./answer-calls.ts";
import { MAX_NOTICE_DAYS } from "./protocol.ts";

const REVIEW_MS = 60_000;
/** How many reviews pass before the first reminder: longer than the oracle rests a slow device. */
const FIRST_REMINDER = 15;

/**
 * For as long as a connection lasts, tells the oracle of readings that the chain lacks: a meter file
 * often arrives after its day was settled. If nothing comes of that, it reminds it ever more rarely.
 */
export async function announceReadings(
  channel: DeviceChannel,
  daysToCorrect: () => Promise<Map<Day, string>>,
  reviewMs = REVIEW_MS,
): Promise<void> {
  let told = "";
  let [reviews, remindAt] = [0, 0];
  while (channel.isOpen) {
    // If the chain or the files cannot be read, the next call reports that.
    const due = [...(await daysToCorrect().catch(() => []))];
    if (String(due) !== told) [told, reviews, remindAt] = [String(due), 0, 0];
    if (due.length > 0 && reviews === remindAt) {
      channel.send({ type: "readings", days: due.map(([day]) => day).slice(-MAX_NOTICE_DAYS) });
      remindAt = Math.max(2 * remindAt, FIRST_REMINDER);
    }
    reviews += 1;
    await delay(reviewMs, null, { ref: false });
  }
}
