import type { Direction, Series } from "./series.ts";

/** `consumption` is import in a utility's file and load in an inverter's. `net` is signed. */
export type Flow = Direction | "consumption" | "net" | "net-export";

/** One series that a file offers. Every format is read into these, and one rule chooses. */
export interface Channel {
  label: string;
  /** What a setting such as `importColumn` may call it, besides its label. */
  aliases: string[];
  /** The connection point, and the device. */
  meterIds: [point: string, serial?: string];
  /** An id that is sure to be the point's or the meter's, and means the same in other files. */
  meterNumber?: string | undefined;
  flow: Flow | undefined;
  /** `total` if it is the sum of its flow's other channels, and `part` if it is one of those. */
  share: "total" | "part" | undefined;
  /** Of several measures of one flow, the lowest rank is read. */
  rank: number;
  /**
   * What it measures, if not the whole of a flow of electric energy. `unknown` is a number under a
   * name that says nothing.
   */
  other?: "gas or water" | "something else" | "remainder" | "unknown" | undefined;
  isBlank: boolean;
  /** In a table: the rows that it comes from, and the time of every row. */
  rows?: { numbers: readonly number[]; times: readonly number[] };
  /** In Wh. Only a channel that is chosen can be at fault. */
  read(): Series;
}
