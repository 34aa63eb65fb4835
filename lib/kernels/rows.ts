/** Ways to combine rows of covariances, with their derivatives. */
import type { Design } from "../regions/design.ts";
import { buffers, type Rows } from "./kernel.ts";

/** Rows, and the positions that their slopes take among the slopes of a larger kernel. */
export interface Part {
  rows: Rows;
  slots: readonly number[];
}

/** `count` consecutive whole numbers. */
export function range(count: number, first = 0): number[] {
  return Array.from({ length: count }, (_, k) => first + k);
}

/** Gives a kernel of unit variance its variance, as a new first parameter. */
export function withVariance(variance: number, rows: Rows): Rows {
  return (i, count, values, slopes) => {
    const rest = slopes?.slice(1);
    rows(i, count, values, rest);
    for (let j = 0; j < count; j++) values[j] *= variance;
    slopes?.[0].set(values.subarray(0, count));
    for (const slope of rest ?? []) for (let j = 0; j < count; j++) slope[j] *= variance;
  };
}

/** Σₖ leftₖ(i) rightₖ(j): the covariances of a regression with standard normal coefficients. */
export function featureRows(left: readonly Float64Array[], right: readonly Float64Array[]): Rows {
  return (i, count, values) => {
    values.fill(0, 0, count);
    right.forEach((others, k) => {
      for (let j = 0, x = left[k][i]; j < count; j++) values[j] += x * others[j];
    });
  };
}

/** The product of the parts, which may share parameters. `length` is that of a whole row. */
export function productRows(parts: readonly Part[], length: number): Rows {
  if (parts.length === 1) return parts[0].rows;
  const factor = new Float64Array(length), own = buffers(Math.max(...parts.map(({ slots }) => slots.length)), length);
  return (i, count, values, slopes) => {
    const started = new Set<number>();
    parts.forEach(({ rows, slots }, p) => {
      if (p === 0) rows(i, count, values, slopes && slots.map((slot) => slopes[slot]));
      else {
        rows(i, count, factor, slopes && own.slice(0, slots.length));
        if (slopes) {
          for (const slot of started) for (let j = 0, slope = slopes[slot]; j < count; j++) slope[j] *= factor[j];
          slots.forEach((slot, k) => {
            const slope = slopes[slot], change = own[k];
            if (!started.has(slot)) slope.fill(0, 0, count);
            for (let j = 0; j < count; j++) slope[j] += values[j] * change[j];
          });
        }
        for (let j = 0; j < count; j++) values[j] *= factor[j];
      }
      if (slopes) slots.forEach((slot) => started.add(slot));
    });
  };
}

/** The weighted sum of the parts, which may share parameters. */
export function sumRows(parts: readonly (Part & { weight: number })[], length: number): Rows {
  const term = new Float64Array(length), own = buffers(Math.max(...parts.map(({ slots }) => slots.length)), length);
  return (i, count, values, slopes) => {
    values.fill(0, 0, count);
    slopes?.forEach((slope) => slope.fill(0, 0, count));
    for (const { rows, slots, weight } of parts) {
      rows(i, count, term, slopes && own.slice(0, slots.length));
      for (let j = 0; j < count; j++) values[j] += weight * term[j];
      if (!slopes) continue;
      for (let k = 0; k < slots.length; k++) {
        for (let j = 0, slope = slopes[slots[k]], change = own[k]; j < count; j++) slope[j] += weight * change[j];
      }
    }
  };
}

/** Turns rows between shapes into rows between the measurements that are weighted sums of them. */
export function foldRows(rows: Rows, a: Design, b: Design): Rows {
  const { start, weight } = b;
  if (a.size === a.shapes.count && b.size === b.shapes.count) {
    if (a.weight.every((w) => w === 1) && weight.every((w) => w === 1)) return rows;
    return (i, count, values, slopes) => {
      rows(i, count, values, slopes);
      const factor = a.weight[i];
      for (const out of [values, ...slopes ?? []]) for (let j = 0; j < count; j++) out[j] *= factor * weight[j];
    };
  }
  const raw: Float64Array[] = [];
  return (i, count, values, slopes) => {
    const outputs = [values, ...slopes ?? []];
    raw.push(...buffers(outputs.length - raw.length, b.shapes.count));
    outputs.forEach((out) => out.fill(0, 0, count));
    for (let p = a.start[i]; p < a.start[i + 1]; p++) {
      rows(p, start[count], raw[0], slopes && raw.slice(1, outputs.length));
      outputs.forEach((out, k) => {
        const source = raw[k];
        for (let j = 0, q = 0; j < count; j++) {
          let sum = 0;
          for (const end = start[j + 1]; q < end; q++) sum += weight[q] * source[q];
          out[j] += a.weight[p] * sum;
        }
      });
    }
  };
}
