import type { Location } from "../../../core/community.ts";

/**
 * Finds who is within range of a place. The plane is cut into squares as wide as the range, so a
 * search looks at nine of them, however large the community. Whoever has no location counts as
 * exactly at the limit from everyone: in range, but the last choice by distance.
 */
export class Neighbourhood<T extends { location: Location | undefined }> {
  readonly #rangeMetres: number;
  readonly #all: readonly T[];
  readonly #unlocated: T[] = [];
  readonly #squares = new Map<string, T[]>();

  constructor(residents: readonly T[], rangeMetres: number) {
    this.#rangeMetres = rangeMetres;
    this.#all = residents;
    for (const resident of residents) {
      if (!resident.location) {
        this.#unlocated.push(resident);
        continue;
      }
      const square = this.#squareOf(resident.location, 0, 0);
      if (!this.#squares.has(square)) this.#squares.set(square, []);
      this.#squares.get(square)!.push(resident);
    }
  }

  visitInRange(from: Location | undefined, visit: (resident: T, metres: number) => void): void {
    for (const resident of from ? this.#unlocated : this.#all) visit(resident, this.#rangeMetres);
    if (!from) return;
    for (const east of [0, -1, 1]) {
      for (const north of [0, -1, 1]) {
        for (const resident of this.#squares.get(this.#squareOf(from, east, north)) ?? []) {
          const dx = resident.location!.x - from.x;
          const dy = resident.location!.y - from.y;
          // Unlike Math.hypot, a square root is the same on every engine.
          const metres = Math.sqrt(dx * dx + dy * dy);
          if (metres <= this.#rangeMetres) visit(resident, metres);
        }
      }
    }
  }

  #squareOf({ x, y }: Location, east: number, north: number): string {
    const column = Math.floor(x / this.#rangeMetres) + east;
    const row = Math.floor(y / this.#rangeMetres) + north;
    return `${column},${row}`;
  }
}
