import type { Stationary } from "../../../kernels/stationary.ts";
import { addScaled, pick, vector } from "../../../linalg/mod.ts";
import { cellsOf, type Sums, weightsOf } from "../../../linalg/sums.ts";
import type { Random } from "../../../math/random.ts";
import { type Axis, boxDesign } from "../../../regions/design.ts";
import { Chain, State } from "../chain.ts";
import { ChainFactor } from "../chain_factor.ts";
import { Field } from "./field.ts";
import type { Strand } from "./semiseparable.ts";

/** The order of some intervals along their line, or undefined if they overlap by more than rounding. */
export function lineOrder({ low, high }: Axis): Int32Array | undefined {
  const order = Int32Array.from(low.keys());
  const follows = (j: number, k: number): boolean =>
    k === 0 || high[order[k - 1]] - low[j] <= 1e-8 * (high[j] - low[j]);
  return order.every(follows) || order.sort((i, j) => low[i] - low[j] || high[i] - high[j]).every(follows)
    ? order
    : undefined;
}

/** A Matérn field on a long line, in linear time. All that lies to one side of a place acts through a `State`. */
export class ChainField extends Field {
  readonly #chain: Chain;
  /** Each cell's mean of e, and its variance. */
  readonly #moments: Float64Array;
  readonly #variance: Float64Array;
  /** For the k-th cell along the line: the scaled gap before it and its scaled width, each with its exp(−x). */
  readonly #steps: Float64Array;
  #root?: ChainFactor;

  constructor(kernel: Stationary, private readonly axis: Axis, private readonly order: Int32Array) {
    super(order.length);
    const { low, high } = axis;
    const chain = this.#chain = new Chain(kernel);
    const state = new State();
    this.#moments = new Float64Array(3 * this.cells);
    this.#variance = new Float64Array(this.cells);
    this.#steps = new Float64Array(4 * this.cells);
    order.forEach((j, k) => {
      chain.moments(high[j] - low[j], state).store(this.#moments, j);
      this.#variance[j] = chain.variance(high[j] - low[j]);
      const gap = k && Math.max(0, low[j] - high[order[k - 1]]) * chain.rate;
      const width = (high[j] - low[j]) * chain.rate;
      this.#steps.set([gap, Math.exp(-gap), width, Math.exp(-width)], 4 * k);
    });
  }

  apply(x: Float64Array): Float64Array {
    const { order, cells } = this;
    const [moments, steps, coupling] = [this.#moments, this.#steps, this.#chain.coupling];
    const result = vector(cells, (j) => this.#variance[j] * x[j]);
    const [state, own, coupled] = [new State(), new State(), new State()];
    for (const rightwards of [true, false]) {
      state.set(0, 0, 0);
      for (let n = 0; n < cells; n++) {
        const k = rightwards ? n : cells - 1 - n;
        const j = order[k];
        const gap = 4 * (rightwards ? k : k + 1);
        if (n > 0 && steps[gap] > 0) state.advance(steps[gap], steps[gap + 1]);
        result[j] += coupled.load(moments, j).times(coupling, 0).dot(state);
        state.advance(steps[4 * k + 2], steps[4 * k + 3]).add(x[j], own.load(moments, j));
      }
    }
    return result;
  }

  addRow(sums: Sums, i: number, factor: number, out: Float64Array): void {
    const row = new Float64Array(this.cells);
    weightsOf(sums, i).forEach((weight, k) => row[cellsOf(sums, i)[k]] += weight);
    addScaled(out, factor, this.apply(row));
  }

  /**
   * Sum i as one item: its variance, and its integrals of e from its start and from its end. NaN if its cells are out
   * of order.
   */
  #summarise({ start, cell, weight }: Sums, i: number, fromStart: State, fromEnd: State): number {
    const { low, high } = this.axis;
    const { rate, coupling } = this.#chain;
    const own = new State();
    let variance = 0;
    fromStart.set(0, 0, 0);
    fromEnd.set(0, 0, 0);
    for (let p = start[i]; p < start[i + 1]; p++) {
      const j = cell[p];
      const gap = p > start[i] ? low[j] - high[cell[p - 1]] : 0;
      if (p > start[i] && low[j] < low[cell[p - 1]]) return NaN;
      if (gap > 0) fromEnd.advance(gap * rate);
      variance += weight[p] *
        (weight[p] * this.#variance[j] + 2 * own.load(this.#moments, j).times(coupling, 0).dot(fromEnd));
      fromEnd.advance((high[j] - low[j]) * rate).add(weight[p], own.load(this.#moments, j));
      fromStart.add(weight[p], own.advance((low[j] - low[cell[start[i]]]) * rate));
    }
    return variance;
  }

  variances(sums: Sums): Float64Array {
    const [fromStart, fromEnd] = [new State(), new State()];
    return vector(sums.count, (i) => {
      const variance = this.#summarise(sums, i, fromStart, fromEnd);
      if (!Number.isNaN(variance)) return variance;
      const row = new Float64Array(this.cells);
      this.addRow(sums, i, 1, row);
      return weightsOf(sums, i).reduce((sum, weight, k) => sum + weight * row[cellsOf(sums, i)[k]], 0);
    });
  }

  draw(random: Random): Float64Array {
    const { order, cells } = this;
    if (!this.#root) {
      const sorted = { low: pick(this.axis.low, order), high: pick(this.axis.high, order) };
      this.#root = new ChainFactor(this.#chain, boxDesign([sorted], vector(cells, () => 1)), new Float64Array(cells));
    }
    const along = this.#root.colour(random.normals(cells));
    const result = new Float64Array(cells);
    for (let k = 0; k < cells; k++) result[order[k]] = along[k];
    return result;
  }

  override strands(sums: Sums): Strand[] | undefined {
    const { count, start, cell } = sums;
    const { low, high } = this.axis;
    const { rate, coupling } = this.#chain;
    const strand = { g: new Float64Array(3 * count), h: new Float64Array(3 * count), step: new Float64Array(count) };
    const [g, h] = [new State(), new State()];
    for (let i = 0; i < count; i++) {
      const [first, last] = [cell[start[i]], cell[start[i + 1] - 1]];
      const before = i ? high[cell[start[i] - 1]] : low[first];
      const inOrder = before - low[first] <= 1e-8 * (high[first] - low[first]);
      if (!inOrder || Number.isNaN(this.#summarise(sums, i, g, h))) return undefined;
      g.times(coupling, 0).retreat((low[first] - before) * rate).store(strand.g, i);
      h.store(strand.h, i);
      strand.step[i] = (high[last] - before) * rate;
    }
    return [strand];
  }
}
