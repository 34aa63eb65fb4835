/** The multifrontal Cholesky factorisation of M = Aᵀ A (Duff and Reid, 1983). Its work is done in dense blocks. */
import { Cholesky } from "./cholesky.ts";
import type { Front } from "./dissection.ts";
import { Matrix } from "./matrix.ts";
import { addScaled, apply, applyTransposed, gram } from "./products.ts";
import type { Sums } from "./sums.ts";
import { pick } from "./vectors.ts";

/** A front's columns of L: those of its own unknowns, and below them those of its border. */
interface Block {
  front: Front;
  corner: Cholesky;
  below: Matrix;
}

export class SparseCholesky {
  readonly #blocks: Block[] = [];

  /** @param fronts The dissection of A's pattern. */
  constructor({ start, cell, weight }: Sums, fronts: readonly Front[], size: number) {
    const place = new Int32Array(size);
    const updates = new Map<Front, Matrix>();
    for (const front of fronts) {
      const { own, border } = front;
      own.forEach((j, k) => place[j] = k);
      border.forEach((j, k) => place[j] = own.length + k);
      const order = own.length + border.length;
      const whole = new Float64Array(order * order);
      for (const row of front.rows) {
        for (let p = start[row], end = start[row + 1]; p < end; p++) {
          for (let q = start[row], line = place[cell[p]] * order; q < end; q++) {
            whole[line + place[cell[q]]] += weight[p] * weight[q];
          }
        }
      }
      for (const child of front.children) {
        const places = child.border.map((j) => place[j]);
        const { data } = updates.get(child)!;
        for (let a = 0, p = 0; a < places.length; a++) {
          for (let b = 0, line = places[a] * order; b < places.length; b++) whole[line + places[b]] += data[p++];
        }
        updates.delete(child);
      }
      const part = (top: number, rows: number, left: number, columns: number): Matrix => {
        const result = new Matrix(rows, columns);
        for (let i = 0, p = top * order + left; i < rows; i++, p += order) {
          result.data.set(whole.subarray(p, p + columns), i * columns);
        }
        return result;
      };
      const corner = Cholesky.of(() => part(0, own.length, 0, own.length));
      const below = part(own.length, border.length, 0, own.length);
      const update = part(own.length, border.length, own.length, border.length);
      if (below.data.length > 0) addScaled(update.data, -1, gram(corner.whitenRows(below)).data);
      updates.set(front, update);
      this.#blocks.push({ front, corner, below });
    }
  }

  /** log det M. */
  logDeterminant(): number {
    return this.#blocks.reduce((sum, { corner }) => sum + corner.logDeterminant(), 0);
  }

  /** M⁻¹ b. */
  solve(b: Float64Array): Float64Array {
    const x = b.slice();
    for (const { front: { own, border }, corner, below } of this.#blocks) {
      const solved = corner.whiten(pick(x, own));
      const passed = apply(below, solved);
      for (let k = 0; k < own.length; k++) x[own[k]] = solved[k];
      for (let k = 0; k < border.length; k++) x[border[k]] -= passed[k];
    }
    for (const { front: { own, border }, corner, below } of this.#blocks.toReversed()) {
      const rest = pick(x, own);
      addScaled(rest, -1, applyTransposed(below, pick(x, border)));
      const solved = corner.backSubstitute(rest);
      for (let k = 0; k < own.length; k++) x[own[k]] = solved[k];
    }
    return x;
  }
}
