/** Greedy filling with boxes (Smith, Lawrence and Álvarez, section 4.1), on a raster over each part of a region. */
import type { Random } from "../math/random.ts";
import { extent, sum } from "../math/statistics.ts";
import { type Body, uniformPoints } from "./approximate_points.ts";
import { invertEdges, type Vertices } from "./polytope_simplex.ts";
import { Box } from "./region.ts";

/** A raster has this many cells for each box that it can expect, within these limits. */
const CELLS = { perBox: 1024, leastPerAxis: 32, most: 2 ** 18 };
/** Each box is the largest of some blocks grown from random cells: so many at first, and so many more for each box. */
const SEEDS = { first: 24, later: 6 };

/** The cells from `from` to before `to` along each axis. */
interface Block {
  from: number[];
  to: number[];
}

const sizeOf = ({ from, to }: Block): number => from.reduce((size, start, k) => size * (to[k] - start), 1);

/** A body as a raster of `side` cells along each axis, from which boxes are taken one at a time. */
class Filling {
  readonly taken: Block[] = [];
  /** Free blocks that cannot grow, the largest first. It is empty only when no cell is free. */
  candidates: Block[] = [];
  /** How much of the region's mean one cell carries. */
  readonly cellShare: number;
  readonly #free: Uint8Array;
  /** Every free cell, and some that have been taken since. */
  readonly #seeds: number[] = [];

  constructor(readonly body: Body, readonly side: number, readonly random: Random) {
    this.#free = new Uint8Array(side ** body.low.length).fill(body.tiling ? 0 : 1);
    for (const simplex of body.tiling?.simplexes ?? []) this.#mark(simplex.map((vertex) => this.#inCells(vertex)));
    if (!this.#free.includes(1)) {
      // A sliver can pass between all the centres, so it gets the cells that it touches.
      for (const point of uniformPoints([{ ...body, share: 1 }], 8 * side, random)) {
        const cell = this.#inCells(point).map((x) => Math.min(Math.max(Math.floor(x), 0), side - 1));
        this.#free[cell.reduce((index, i) => index * side + i)] = 1;
      }
    }
    this.#free.forEach((free, cell) => free && this.#seeds.push(cell));
    this.cellShare = body.share / this.#seeds.length;
    this.#propose(SEEDS.first);
  }

  take(): void {
    const [block] = this.candidates, { from, to } = block, last = from.length - 1;
    this.#everyLine(block, (start) => !!this.#free.fill(0, start + from[last], start + to[last]));
    this.taken.push(block);
    this.candidates = this.candidates.filter((other) =>
      from.some((i, k) => other.to[k] <= i || other.from[k] >= to[k])
    );
    this.#propose(Math.max(SEEDS.later, SEEDS.first / 2 - this.candidates.length));
  }

  boxOf({ from, to }: Block): Box {
    const { low, high } = this.body;
    const edge = (i: number, k: number): number =>
      i === this.side ? high[k] : low[k] + (high[k] - low[k]) * i / this.side;
    return new Box(from.map(edge), to.map(edge));
  }

  #inCells(point: readonly number[]): number[] {
    const { low, high } = this.body;
    return point.map((x, k) => this.side * (x - low[k]) / (high[k] - low[k]));
  }

  /** Visits a block's lines along the last axis, each by where the raster's line starts, until a visit gives false. */
  #everyLine({ from, to }: Block, visit: (start: number, cell: number[]) => boolean): boolean {
    const cell = from.slice(), last = from.length - 1;
    while (true) {
      let start = 0, k = last - 1;
      for (let j = 0; j < last; j++) start = (start + cell[j]) * this.side;
      if (!visit(start, cell)) return false;
      for (; k >= 0 && ++cell[k] === to[k]; k--) cell[k] = from[k];
      if (k < 0) return true;
    }
  }

  /** Frees the cells whose centres lie in a simplex: where no barycentric coordinate is negative. */
  #mark(simplex: Vertices): void {
    const [origin] = simplex, last = origin.length - 1, { determinant, inverse } = invertEdges(simplex);
    const spans = origin.map((_, k) => extent(simplex.map((vertex) => vertex[k])));
    const from = spans.map(([low]) => Math.ceil(low - 0.5)), to = spans.map(([, high]) => Math.floor(high + 0.5));
    if (determinant === 0 || from.some((start, k) => start >= to[k])) return;
    const faces = [origin.map((_, k) => -sum(inverse.map((row) => row[k]))), ...inverse];
    this.#everyLine({ from, to }, (start, cell) => {
      let first = from[last], end = to[last];
      for (let f = 0; f < faces.length && first < end; f++) {
        // The margin keeps a centre that lies on a face between two simplexes.
        let level = +(f === 0) + 1e-9;
        for (let k = 0; k < last; k++) level += faces[f][k] * (cell[k] + 0.5 - origin[k]);
        const slope = faces[f][last], crossing = origin[last] - 0.5 - level / slope;
        if (slope > 0) first = Math.max(first, Math.ceil(crossing));
        else if (slope < 0) end = Math.min(end, Math.floor(crossing) + 1);
        else if (level < 0) end = first;
      }
      if (first < end) this.#free.fill(1, start + first, start + end);
      return true;
    });
  }

  /** Pushes each face of a cell outwards in turn, until none can move. */
  #grow(seed: number): Block {
    const { side } = this, free = this.#free, last = this.body.low.length - 1;
    const from = this.body.low.map((_, k) => Math.floor(seed / side ** (last - k)) % side), to = from.map((i) => i + 1);
    const slab = { from: [...from], to: [...to] };
    const isFree = (start: number): boolean => {
      for (let i = slab.from[last]; i < slab.to[last]; i++) if (!free[start + i]) return false;
      return true;
    };
    const push = (face: number): boolean => {
      const k = face >> 1, layer = face & 1 ? to[k] : from[k] - 1;
      for (let j = 0; j <= last; j++) {
        slab.from[j] = j === k ? layer : from[j];
        slab.to[j] = j === k ? layer + 1 : to[j];
      }
      const clear = layer >= 0 && layer < side && this.#everyLine(slab, isFree);
      if (clear) face & 1 ? to[k]++ : from[k]--;
      return clear;
    };
    for (let faces = [...this.random.permutation(2 * last + 2)]; faces.length;) faces = faces.filter(push);
    return { from, to };
  }

  #propose(count: number): void {
    const seeds = this.#seeds;
    for (let tries = 0; tries < Math.min(count, seeds.length);) {
      const s = this.random.integer(seeds.length);
      if (this.#free[seeds[s]]) {
        this.candidates.push(this.#grow(seeds[s]));
        tries++;
      } else {
        seeds[s] = seeds.at(-1)!;
        seeds.pop();
      }
    }
    this.candidates = this.candidates.sort((a, b) => sizeOf(b) - sizeOf(a)).slice(0, SEEDS.first);
  }
}

/**
 * At most `count` boxes that do not overlap within a body, with the share of the mean that each carries. Every body gets
 * one before any gets two, and a body's boxes carry all of its share however little of it they fill.
 */
export function fillWithBoxes(
  bodies: readonly Body[],
  count: number,
  random: Random,
): { boxes: Box[]; shares: number[] } {
  const chosen = bodies.toSorted((a, b) => b.share - a.share).slice(0, count), d = bodies[0].low.length;
  const fillings = chosen.map((body) => {
    const wanted = Math.max(CELLS.leastPerAxis, (CELLS.perBox * count * body.share) ** (1 / d));
    return new Filling(body, body.tiling ? Math.round(Math.min(wanted, CELLS.most ** (1 / d))) : 1, random);
  });
  for (const filling of fillings) filling.take();
  const gain = ({ candidates: [next], cellShare }: Filling): number => next ? sizeOf(next) * cellShare : 0;
  for (let placed = fillings.length; placed < count; placed++) {
    const best = fillings.reduce((a, b) => gain(b) > gain(a) ? b : a);
    if (gain(best) === 0) break;
    best.take();
  }
  const covered = sum(chosen.map(({ share }) => share));
  return {
    boxes: fillings.flatMap((filling) => filling.taken.map((block) => filling.boxOf(block))),
    shares: fillings.flatMap(({ taken, body }) => {
      const sizes = taken.map(sizeOf), filled = sum(sizes);
      return sizes.map((size) => body.share / covered * size / filled);
    }),
  };
}
