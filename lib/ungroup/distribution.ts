/** Figures of a distribution that is known as counts in consecutive bins. */
import type { Figures } from "../gp/derived.ts";
import { vector } from "../linalg/mod.ts";
import { firstWhere } from "../math/roots.ts";
import type { Spans } from "./edges.ts";

/** The figures to give beside the mean and the Gini coefficient. */
export interface Wanted {
  quantiles: readonly number[];
  /** The fractions of the count, from the top and from the bottom, whose shares of the total are wanted. */
  top: readonly number[];
  bottom: readonly number[];
  /** The values below which the share of the count is wanted. */
  below: readonly number[];
  theil: boolean;
}

/** Gauss's rule of two points on the unit interval. */
const NODES = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

export function quantileName(rank: number): string {
  return rank === 0.5 ? "median" : `quantile ${rank}`;
}

function percent(fraction: number): string {
  return `${Number((100 * fraction).toPrecision(10))}%`;
}

/**
 * Within bin i, the value at the rank t from 0 to 1 is start + width × (t + bend × t (t − 1)). The bend gives the bin its
 * mean. A mean outside the bin's middle third needs a narrower span as well.
 */
export class Distribution {
  readonly #start: Float64Array;
  readonly #width: Float64Array;
  readonly #bend: Float64Array;
  /** The mean of x log x in each bin. */
  readonly #entropy: Float64Array;
  /** The shares of the count before each bin, and the parts of the mean that those give. */
  readonly #below: Float64Array;
  readonly #income: Float64Array;

  /** @param means Each bin's mean. By default its middle. */
  constructor({ from, to }: Spans, private readonly means: Float64Array = from.map((low, i) => (low + to[i]) / 2)) {
    const { length } = from;
    const width = vector(length, (i) => Math.min(to[i] - from[i], 3 * (means[i] - from[i]), 3 * (to[i] - means[i])));
    this.#width = width.map((own) => Math.max(own, 0));
    this.#start = vector(length, (i) => 2 * means[i] < from[i] + to[i] ? from[i] : to[i] - this.#width[i]);
    this.#bend = vector(length, (i) => width[i] > 0 ? 3 - 6 * (means[i] - this.#start[i]) / width[i] : 0);
    const entropy = (x: number): number => x > 0 ? x * Math.log(x) : 0;
    this.#entropy = vector(length, (i) => (entropy(this.#at(i, NODES[0])) + entropy(this.#at(i, NODES[1]))) / 2);
    this.#below = new Float64Array(length + 1);
    this.#income = new Float64Array(length + 1);
  }

  #at(i: number, t: number): number {
    return this.#start[i] + this.#width[i] * t * (1 + this.#bend[i] * (t - 1));
  }

  /** Takes the counts that the other methods then describe. */
  of(counts: Float64Array): this {
    let total = 0;
    for (let i = 0; i < counts.length; i++) total += counts[i];
    for (let i = 0; i < counts.length; i++) {
      this.#below[i + 1] = this.#below[i] + counts[i] / total;
      this.#income[i + 1] = this.#income[i] + counts[i] / total * this.means[i];
    }
    return this;
  }

  get mean(): number {
    return this.#income[this.means.length];
  }

  #share(i: number): number {
    return this.#below[i + 1] - this.#below[i];
  }

  /** The bin that holds a rank, and the rank within it. */
  #locate(rank: number): { i: number; t: number } {
    const i = firstWhere(this.means.length - 1, (k) => this.#below[k + 1] >= rank);
    return { i, t: Math.min((rank - this.#below[i]) / this.#share(i) || 0, 1) };
  }

  quantile(rank: number): number {
    const { i, t } = this.#locate(rank);
    return this.#at(i, t);
  }

  /** Lorenz's curve: the share of the total that those up to a rank have. */
  lorenz(rank: number): number {
    const { i, t } = this.#locate(rank);
    const within = t * (this.#start[i] + this.#width[i] * t * (1 / 2 + this.#bend[i] * (t / 3 - 1 / 2)));
    return (this.#income[i] + this.#share(i) * within) / this.mean;
  }

  shareBelow(x: number): number {
    const i = firstWhere(this.means.length, (k) => this.#start[k] + this.#width[k] > x);
    if (i === this.means.length) return 1;
    if (x <= this.#start[i]) return this.#below[i];
    const place = (x - this.#start[i]) / this.#width[i];
    const bend = this.#bend[i];
    const t = 2 * place / (1 - bend + Math.sqrt((1 - bend) ** 2 + 4 * bend * place));
    return this.#below[i] + t * this.#share(i);
  }

  /** Gini's coefficient is ∫ (2p − 1) Q(p) dp over the mean. The bend adds nothing to it. */
  get gini(): number {
    let spread = 0;
    for (let i = 0; i < this.means.length; i++) {
      const share = this.#share(i);
      spread += share * (this.means[i] * (2 * this.#below[i] + share - 1) + share * this.#width[i] / 6);
    }
    return spread / this.mean;
  }

  /** Theil's index T, the mean of (x / mean) log(x / mean). */
  get theil(): number {
    let entropy = 0;
    for (let i = 0; i < this.means.length; i++) entropy += this.#share(i) * this.#entropy[i];
    return Math.max(0, entropy / this.mean - Math.log(this.mean));
  }

  /** The function that gives the wanted figures of some counts. Those of inequality need values of one sign. */
  figures({ quantiles, top, bottom, below, theil }: Wanted): Figures {
    type Figure = [name: string, find: () => number];
    const inequality: Figure[] = [
      ["gini", () => this.gini],
      ...theil ? [["theil", () => this.theil] as Figure] : [],
      ...top.map((part): Figure => [`top ${percent(part)} share`, () => 1 - this.lorenz(1 - part)]),
      ...bottom.map((part): Figure => [`bottom ${percent(part)} share`, () => this.lorenz(part)]),
    ];
    const all: Figure[] = [
      ["mean", () => this.mean],
      ...quantiles.toSorted((a, b) => a - b).map((rank): Figure => [quantileName(rank), () => this.quantile(rank)]),
      ...this.#start[0] >= 0 ? inequality : [],
      ...below.map((x): Figure => [`share below ${x}`, () => this.shareBelow(x)]),
    ];
    return (counts) => {
      this.of(counts);
      const figures: Record<string, number> = {};
      for (const [name, find] of all) figures[name] = find();
      return figures;
    };
  }
}
