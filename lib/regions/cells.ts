/**
 * Cells: shapes small enough that a link may be applied to the function's mean over each. A cell's amount is its volume
 * times its value, and every measurement is a weighted sum of amounts.
 */
import { InputError } from "../base/errors.ts";
import { cellsOf, evenWeight, type Sums, sumsOf, weightsOf } from "../linalg/sums.ts";
import { concatenate } from "../linalg/vectors.ts";
import { median, sum } from "../math/statistics.ts";
import { cornersOf, type Design, joinShapes, type Shapes } from "./design.ts";
import { Measurement } from "./measurement.ts";
import { Polygon } from "./polygon.ts";
import { Box, type Piece, type Region } from "./region.ts";
import { bounds, clip, signedArea } from "./rings.ts";
import { isPoint, shapesOf, sharesIn, volumesOf } from "./shapes.ts";
import { Composite } from "./union.ts";

export interface Cells {
  shapes: Shapes;
  volume: Float64Array;
  /** The greatest width of a new cell, along each axis. */
  width: readonly number[];
}

type Outline = Omit<Piece, "share">;

/** By default a typical measurement gets FINEST cells along an axis, or as few as COARSEST to stay near BUDGET in all. */
const FINEST = 8;
const COARSEST = 2;
const BUDGET = 400;
/** One question is never cut into more cells than this. */
const MOST_PER_SHAPE = 400;
export const MOST_CELLS = 2_000_000;
/** A share within this of 0 or of 1 is none or all. */
const SLACK = 1e-6;

export function cellsFrom(shapes: Shapes): Cells {
  const width = shapes.axes.map(({ low, high }) => median(high.map((end, p) => end - low[p])));
  return { shapes, volume: volumesOf(shapes), width };
}

/** No cells yet, with a width that suits these measurements unless one is given. */
export function noCells({ shapes }: Design, given?: readonly number[]): Cells {
  const regions = Array.from(shapes.axes[0].low.keys()).filter((p) => !isPoint(shapes, p));
  const affordable = Math.floor((BUDGET / regions.length) ** (1 / shapes.axes.length));
  const parts = Math.min(FINEST, Math.max(COARSEST, affordable));
  const typical = shapes.axes.map(({ low, high }) => regions.length && median(regions.map((p) => high[p] - low[p])));
  const width = given ?? typical.map((extent) => extent / parts);
  return { shapes: shapesOf([], shapes.axes.length), volume: new Float64Array(0), width };
}

function withMore(cells: Cells, outlines: readonly Outline[]): Cells {
  if (outlines.length === 0) return cells;
  if (cells.shapes.count + outlines.length > MOST_CELLS) {
    throw new InputError(`The regions make over ${MOST_CELLS} cells, which is the limit. Raise \`cellWidth\`.`);
  }
  const added = shapesOf(outlines, cells.width.length);
  return { ...cells, shapes: joinShapes(cells.shapes, added), volume: concatenate(cells.volume, volumesOf(added)) };
}

/** A shape cut by a regular grid. */
function subdivide(shape: Outline, width: readonly number[]): Outline[] {
  const most = Math.floor(MOST_PER_SHAPE ** (1 / width.length));
  let outlines = [shape];
  width.forEach((step, k) => {
    const [from, extent] = [shape.low[k], shape.high[k] - shape.low[k]];
    const parts = extent === 0 ? 1 : Math.min(most, step ? Math.ceil(extent / step - SLACK) || 1 : FINEST);
    const edges = Array.from({ length: parts }, (_, i) => from + extent * i / parts).concat(shape.high[k]);
    outlines = outlines.flatMap(({ low, high, rings }) =>
      edges.slice(1).map((to, i): Outline => ({
        low: low.with(k, edges[i]),
        high: high.with(k, to),
        rings: rings && clip(clip(rings, k, edges[i], -1), k, to, 1),
      }))
    );
  });
  if (!shape.rings) return outlines;
  const least = SLACK * signedArea(shape.rings);
  return outlines.filter(({ rings }) => signedArea(rings!) > least).map(({ rings }) => ({ rings, ...bounds(rings!) }));
}

/** On a line, adds cells wherever the measurements reach beyond those there are. Overlapping ones then share cells. */
function tileLine(cells: Cells, shapes: Shapes, breaks: ArrayLike<number>): Cells {
  const [{ low, high }] = shapes.axes;
  const [old] = cells.shapes.axes;
  const regions = Array.from(low.keys()).filter((p) => high[p] > low[p]);
  const ends = regions.flatMap((p) => [low[p], high[p]]).concat(Array.from(breaks), [...old.low], [...old.high]);
  const edges = [...new Set(ends)].sort((a, b) => a - b);
  const segments = edges.slice(1).map((to, i): Outline => ({ low: [edges[i]], high: [to] }));
  const [wanted, tiled] = [shapes, cells.shapes].map((own) => sharesIn(shapesOf(segments, 1), own));
  const missing = segments.filter((_, i) => cellsOf(wanted, i).length > 0 && cellsOf(tiled, i).length === 0);
  return withMore(cells, missing.flatMap((segment) => subdivide(segment, cells.width)));
}

export interface CutOptions {
  /** Whether a measurement that splits a cell gets cells of its own. Otherwise it takes its share of that cell. */
  refine: boolean;
  /** Places on a line where a cell must end. */
  breaks?: ArrayLike<number>;
}

/** The measurements as sums of amounts: of the cells that there are, and of new ones after them where those do not serve. */
export function cutIntoCells(known: Cells, design: Design, options: CutOptions): { cells: Cells; sums: Sums } {
  const { shapes } = design;
  const cells = shapes.axes.length === 1 ? tileLine(known, shapes, options.breaks ?? []) : known;
  const shares = sharesIn(shapes, cells.shapes);
  const volumes = volumesOf(shapes);
  const added: Outline[] = [];
  const made = new Map<unknown, [number[], number[]]>();

  /** The cells of shape p, and the weights that turn their amounts into its mean. */
  function meanOver(p: number): [number[], number[]] {
    const met = Array.from(cellsOf(shares, p));
    const weights = Array.from(weightsOf(shares, p), (share, k) => share / cells.volume[met[k]]);
    const whole = isPoint(shapes, p)
      ? met.every((j) => isPoint(cells.shapes, j))
      : weights.every((weight) => Math.abs(weight * volumes[p] - 1) < SLACK);
    if (Math.abs(sum(weightsOf(shares, p)) - 1) < SLACK && (whole || !options.refine)) {
      return [met, whole ? weights.fill(1 / volumes[p]) : weights];
    }
    const outline = { ...cornersOf(shapes, p), rings: shapes.rings?.[p] };
    const key = outline.rings ?? String([outline.low, outline.high]);
    if (!made.has(key)) {
      const own = subdivide(outline, cells.width).map((part) => cells.shapes.count + added.push(part) - 1);
      made.set(key, [own, own.map(() => 1 / volumes[p])]);
    }
    return made.get(key)!;
  }

  const members: number[][] = [];
  const weights: number[][] = [];
  for (let i = 0; i < design.size; i++) {
    const row = new Map<number, number>();
    for (let p = design.start[i]; p < design.start[i + 1]; p++) {
      const [met, own] = meanOver(p);
      met.forEach((j, k) => row.set(j, (row.get(j) ?? 0) + design.weight[p] * own[k]));
    }
    members.push([...row.keys()]);
    weights.push([...row.values()].map((weight) => Math.abs(weight - 1) < 1e-12 ? 1 : weight));
  }
  return { cells: withMore(cells, added), sums: sumsOf(members, weights) };
}

function regionOf(shapes: Shapes, j: number): Region {
  const { low, high } = cornersOf(shapes, j);
  const rings = shapes.rings?.[j];
  return rings ? new Polygon([rings], []) : new Box(low, high);
}

/** The measurements that some sums of amounts are. */
export function measurementsOf({ shapes, volume }: Cells, sums: Sums): Measurement[] {
  return Array.from({ length: sums.count }, (_, i) => {
    const parts = Array.from(cellsOf(sums, i), (j) => regionOf(shapes, j));
    const masses = Array.from(weightsOf(sums, i), (weight, k) => weight * volume[cellsOf(sums, i)[k]]);
    const mass = sum(masses.map(Math.abs));
    const whole = new Composite(parts, masses.map((own) => own / mass), mass);
    const box = new Box(whole.low, whole.high);
    const fillsBox = !shapes.rings && evenWeight(sums, i) === 1 && Math.abs(box.volume - mass) < SLACK * mass;
    return new Measurement("total", fillsBox ? box : whole);
  });
}
