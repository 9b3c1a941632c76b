// Bank money on the chain. The journal comes first, and the chain is brought up to it afterwards. The
// ledger takes each id once, so whatever a crash leaves undone is made good by the next command.
import { id as hashOf } from "ethers";
import type { Booking } from "../../client/events.ts";
import { InputError } from "../../core/errors.ts";
import { parseMoney } from "../../core/units.ts";
import type { Host } from "../../members/host.ts";
import { withInvoiceJournal } from "../../state/invoice-journal.ts";
import type { InvoiceEvent, InvoiceRecords } from "../../state/invoice-journal.ts";

/** Whether members pay for their energy through a bank, and not from a balance in tokens. */
export function paysByBank({ client, community, state }: Host): boolean {
  if (client.deployment.money === "bank") return true;
  if (community.money === "token") return false;
  // Play money pays for nothing.
  if (state.manifest.deployment?.testToken) return true;
  throw new InputError(
    "this deployment takes its bills from members' tokens, so with `money: bank` they would pay twice. Remove that key, or deploy anew with another --state",
    { file: community.file },
  );
}

/** Lets `work` add to the journal, and then books on the chain whatever that lacks. */
export function changeRecords<T>(
  host: Host,
  work: (records: InvoiceRecords, append: (event: InvoiceEvent) => void) => T | Promise<T>,
): Promise<T> {
  return withInvoiceJournal(host.state.paths.folder, host.client, async (records, append) => {
    const result = await work(records, append);
    if (host.client.deployment.money === "bank") await postBookings(host, records);
    else if (host.community.money === "bank") {
      host.warn(
        "this deployment has a token, so its balances know nothing of invoices and bank payments. They are kept in the state folder alone",
      );
    }
    return result;
  });
}

async function postBookings(host: Host, records: InvoiceRecords): Promise<void> {
  const { client, operator } = host;
  const history = await client.sync();
  const due = bookingsOf(records).filter(({ id }) => !history.bookings.has(id));
  if (due.length === 0) return;
  if (operator.address !== history.operator) {
    return host.warn(
      "only the operator's key can book on the chain. `commonwatt payments` with that key makes up for what is left out",
    );
  }
  for (const call of client.calls.book(due)) await operator.send(call);
  await client.sync();
}

/** The daily bills are on the chain already, so an invoice books only VAT, fees and rounding. */
function bookingsOf({ salt, invoices, payments }: InvoiceRecords): Booking[] {
  const charges = [...invoices.values()].map(
    ({ number, memberNumber, posted, gross }): Booking => ({
      id: hashOf(`${salt} invoice ${number}`),
      member: memberNumber,
      kind: "charge",
      micros: parseMoney(posted) - parseMoney(gross),
    }),
  );
  const moved = payments
    .filter(({ kind }) => kind !== "offset")
    .map(({ id, invoice, amount }): Booking => ({
      id: hashOf(`${salt} payment ${id}`),
      member: invoices.get(invoice)!.memberNumber,
      kind: "payment",
      micros: parseMoney(amount),
    }));
  return [...charges, ...moved].filter(({ micros }) => micros !== 0n);
}
