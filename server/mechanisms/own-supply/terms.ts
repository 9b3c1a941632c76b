import type { CommunityPrices } from "../../core/own-supply.ts";
import type { PriceMicros } from "../../core/units.ts";
import type { AllocationTerms } from "./allocate-day.ts";

/** What is public about a day on which members have their own suppliers. */
export interface OwnTerms extends AllocationTerms {
  sharing: string;
  /** Given under `fixed-price`. */
  prices?: CommunityPrices | undefined;
  /** The highest of the published tariff's import prices. */
  referenceMicros: PriceMicros;
}
