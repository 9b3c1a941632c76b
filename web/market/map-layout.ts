import type { Location } from "../../server/core/community.ts";

export const MAP_WIDTH = 400;
const MARGIN = 36;
const MAX_HEIGHT = 320;

interface MapLayout {
  height: number;
  /** From metres to the drawing, with north up. */
  place(location: Location): Location;
  /** A round distance, and how long it is drawn. */
  ruler: { metres: number; length: number };
}

/** Fits locations into the drawing, at one scale in both directions. */
export function layOut(locations: readonly Location[]): MapLayout {
  const extent = (axis: keyof Location): { middle: number; size: number } => {
    const values = locations.map((location) => location[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return { middle: (low + high) / 2, size: Math.max(high - low, 10) };
  };
  const [east, north] = [extent("x"), extent("y")];
  const scale = Math.min(
    (MAP_WIDTH - 2 * MARGIN) / east.size,
    (MAX_HEIGHT - 2 * MARGIN) / north.size,
  );
  const height = north.size * scale + 3 * MARGIN;
  const most = MAP_WIDTH / 4 / scale;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = [5, 2, 1].map((digit) => digit * power).find((each) => each <= most)!;
  return {
    height,
    place: ({ x, y }) => ({
      x: MAP_WIDTH / 2 + (x - east.middle) * scale,
      y: height / 2 - (y - north.middle) * scale,
    }),
    ruler: { metres, length: metres * scale },
  };
}
