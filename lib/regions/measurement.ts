import { Box, brief, checkRegion, coordinates, type Region } from "./region.ts";

/** One linear view of the hidden function. Observations and questions are both measurements. */
export class Measurement {
  /** @param region For a point, the box whose corners are both that point. */
  constructor(readonly kind: "point" | "total" | "mean", readonly region: Region) {}

  /** What the measurement gives for the constant function 1. */
  get mass(): number {
    return this.kind === "total" ? this.region.volume : 1;
  }

  toString(): string {
    return this.kind === "point" ? `at ${this.region.low.map(brief).join(", ")}` : `${this.kind} over ${this.region}`;
  }
}

/** The function's value at `x`, a number or one number per axis. */
export function at(x: number | ArrayLike<number>): Measurement {
  const position = coordinates(x, "The position of at(x)");
  return new Measurement("point", new Box(position, position));
}

/** The function's integral over a region: a count of people, a distance travelled. */
export function total(region: Region): Measurement {
  return new Measurement("total", checkRegion(region, "The argument of total"));
}

/** The function's average over a region: a mean height, a mean price. */
export function mean(region: Region): Measurement {
  return new Measurement("mean", checkRegion(region, "The argument of mean"));
}
