/** The numbers in one slab. */
const SLAB = 2 ** 14;

let slab = new ArrayBuffer(0);
let used = SLAB;

/**
 * Zeros for a small working array. A fit makes thousands, and a buffer each would cost more than their arithmetic, so
 * they are cut from a common slab. Never return one to a user: it shares its `buffer`.
 */
export function scratch(length: number): Float64Array {
  if (length > SLAB / 4) return new Float64Array(length);
  if (used + length > SLAB) [slab, used] = [new ArrayBuffer(8 * SLAB), 0];
  used += length;
  return new Float64Array(slab, 8 * (used - length), length);
}
