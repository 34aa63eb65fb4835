/** Moving outlines from one coordinate system to another. */
import type { Position, System } from "./systems.ts";

/** Gives a position's image, which is NaN if it has none. */
export type Move = (position: Position) => number[];

/** An edge is halved until it strays from its true course by less than this share of its length, or this many times. */
const STRAY = 1e-4;
const HALVINGS = 7;
/** No edge of under this many metres bends enough to matter. */
const STRAIGHT = 500;
/** The side of a tile in metres, and the share of it by which interpolation may err: under a millimetre. */
const TILE = 6000;
const TOLERANCE = 1e-7;
const METRES_PER_DEGREE = 111_000;

/** The images of the 3 by 3 points of a tile, row by row, as x and y. */
type Nodes = Float64Array;

/** Quadratic interpolation along both sides of a tile, at shares u and v of them. */
function interpolate(nodes: Nodes, u: number, v: number): number[] {
  const across = [(1 - u) * (1 - 2 * u), 4 * u * (1 - u), u * (2 * u - 1)];
  const up = [(1 - v) * (1 - 2 * v), 4 * v * (1 - v), v * (2 * v - 1)];
  let x = 0;
  let y = 0;
  for (let k = 0; k < 9; k++) {
    const weight = across[k % 3] * up[k / 3 | 0];
    x += weight * nodes[2 * k];
    y += weight * nodes[2 * k + 1];
  }
  return [x, y];
}

/**
 * `move`, interpolated within square tiles, since a change of projection and datum is far too slow for the millions of
 * vertices of a country. Each tile is tested, and one that holds a seam or a pole is left to `move` itself.
 */
function tiled(move: Move, side: number): Move {
  const nodesOf = (i: number, j: number): Nodes | null => {
    const at = (u: number, v: number): number[] => move([(i + u) * side, (j + v) * side]);
    const nodes = new Float64Array([0, 0.5, 1].flatMap((v) => [0, 0.5, 1].flatMap((u) => at(u, v))));
    const diagonal = Math.hypot(nodes[16] - nodes[0], nodes[17] - nodes[1]);
    // A quadratic errs most about a fifth of the way from either end.
    const isTrue = [0.2, 0.8].every((v) => {
      const [exact, near] = [at(0.2, v), interpolate(nodes, 0.2, v)];
      return Math.hypot(exact[0] - near[0], exact[1] - near[1]) <= TOLERANCE * diagonal;
    });
    return isTrue ? nodes : null;
  };
  const tiles = new Map<number, Map<number, Nodes | null>>();
  return (position) => {
    const u = position[0] / side;
    const v = position[1] / side;
    const i = Math.floor(u);
    const j = Math.floor(v);
    if (!tiles.has(i)) tiles.set(i, new Map());
    const column = tiles.get(i)!;
    if (!column.has(j)) column.set(j, nodesOf(i, j));
    const nodes = column.get(j);
    return nodes ? interpolate(nodes, u - i, v - j) : move(position);
  };
}

/** Takes positions and rings somewhere else. */
export interface Warp {
  position: Move;
  ring(ring: Float64Array): Float64Array;
}

/** A warp that keeps straight lines straight. */
export function affineWarp(move: Move): Warp {
  return { position: move, ring: (ring) => movedRing(ring, move, Infinity) };
}

/** A warp from a system of these units, in which undefined means degrees. */
export function curvedWarp(move: Move, { metres = METRES_PER_DEGREE }: Pick<System, "metres">): Warp {
  const position = tiled(move, TILE / metres);
  return { position, ring: (ring) => movedRing(ring, position, STRAIGHT / metres) };
}

/**
 * A ring with every position moved. An edge longer than `straight` gains vertices where it bends: otherwise a zone drawn
 * with one long edge would part from neighbours drawn with several.
 */
function movedRing(ring: Float64Array, move: Move, straight: number): Float64Array {
  const out: number[] = [];
  const follow = (p: Position, q: Position, from: Position, to: Position, halvings: number): void => {
    if (halvings > 0 && Math.abs(q[0] - p[0]) + Math.abs(q[1] - p[1]) > straight) {
      const middle = [(p[0] + q[0]) / 2, (p[1] + q[1]) / 2];
      const image = move(middle);
      const stray = Math.hypot(image[0] - (from[0] + to[0]) / 2, image[1] - (from[1] + to[1]) / 2);
      if (stray > STRAY * Math.hypot(to[0] - from[0], to[1] - from[1])) {
        follow(p, middle, from, image, halvings - 1);
        return follow(middle, q, image, to, halvings - 1);
      }
    }
    out.push(from[0], from[1]);
  };
  let p = [ring[0], ring[1]];
  let from = move(p);
  for (let next = 2; next <= ring.length; next += 2) {
    const q = [ring[next % ring.length], ring[next % ring.length + 1]];
    const to = move(q);
    follow(p, q, from, to, HALVINGS);
    p = q;
    from = to;
  }
  return new Float64Array(out);
}
