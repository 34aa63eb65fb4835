// The inner loops of the linear algebra, in AssemblyScript. `deno task wasm` compiles them into binary.ts.
//
// Matrices are row-major float64. Addresses and strides count float64s, not bytes. Nothing here allocates: each thread
// passes its own scratch area of SCRATCH float64s.

const TILE = 4; // The product is built in 4 × 4 tiles, which fill half of x86's vector registers.
const DEPTH = 256; // Packed panels of this depth stay in the first-level cache.
const ROWS = 128;
const COLUMNS = 256;
const PANEL = 64; // Width of the triangles that are solved by substitution.
const STRIP = 16; // Right-hand sides solved at once: enough independent sums to hide the latency of multiply-add.
export const SCRATCH = DEPTH * (ROWS + COLUMNS) + TILE * TILE;

@inline function at(index: i32): usize { return <usize>index << 3; }

@inline function madd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, c);
  return f64x2.add(f64x2.mul(a, b), c);
}

// Copies `count` lines of length `depth` so that each TILE of them is interleaved, padded with zeros.
function pack(count: i32, depth: i32, from: i32, lineStride: i32, step: i32, to: usize): void {
  const next = at(lineStride), ahead = at(step);
  for (let i = 0; i < count; i += TILE) {
    let p = at(from + i * lineStride);
    const left = count - i;
    if (left >= TILE) {
      for (let k = 0; k < depth; k++, p += ahead, to += 32) {
        store<f64>(to, load<f64>(p));
        store<f64>(to, load<f64>(p + next), 8);
        store<f64>(to, load<f64>(p + 2 * next), 16);
        store<f64>(to, load<f64>(p + 3 * next), 24);
      }
    } else {
      for (let k = 0; k < depth; k++, p += ahead) {
        for (let r = 0; r < TILE; r++, to += 8) store<f64>(to, r < left ? load<f64>(p + r * next) : 0);
      }
    }
  }
}

@inline function addRow(c: usize, scale: v128, left: v128, right: v128): void {
  v128.store(c, madd(scale, left, v128.load(c)));
  v128.store(c, madd(scale, right, v128.load(c, 16)), 16);
}

// One tile of C += alpha A B, from packed panels.
function tile(depth: i32, alpha: f64, a: usize, b: usize, c: usize, next: usize): void {
  let c0 = f64x2.splat(0), c1 = c0, c2 = c0, c3 = c0, c4 = c0, c5 = c0, c6 = c0, c7 = c0;
  const end = a + (<usize>depth << 5);
  do {
    const left = v128.load(b), right = v128.load(b, 16);
    let x = v128.load64_splat(a);
    c0 = madd(x, left, c0); c1 = madd(x, right, c1);
    x = v128.load64_splat(a, 8);
    c2 = madd(x, left, c2); c3 = madd(x, right, c3);
    x = v128.load64_splat(a, 16);
    c4 = madd(x, left, c4); c5 = madd(x, right, c5);
    x = v128.load64_splat(a, 24);
    c6 = madd(x, left, c6); c7 = madd(x, right, c7);
    a += 32; b += 32;
  } while (a < end);
  const scale = f64x2.splat(alpha);
  addRow(c, scale, c0, c1);
  addRow(c + next, scale, c2, c3);
  addRow(c + 2 * next, scale, c4, c5);
  addRow(c + 3 * next, scale, c6, c7);
}

// C += alpha A B, blocked as in Goto and van de Geijn (2008). A is m × k and B is k × n, each with a stride per row and
// per column. Tiles wholly right of the diagonal j = i + band are skipped, which halves a symmetric product.
export function multiply(
  scratch: i32, m: i32, n: i32, k: i32, alpha: f64,
  a: i32, aRow: i32, aColumn: i32, b: i32, bRow: i32, bColumn: i32, c: i32, cRow: i32, band: i32,
): void {
  const packedA = at(scratch), packedB = packedA + at(DEPTH * ROWS), edge = packedB + at(DEPTH * COLUMNS);
  for (let j0 = 0; j0 < n; j0 += COLUMNS) {
    const columns = min(COLUMNS, n - j0);
    for (let k0 = 0; k0 < k; k0 += DEPTH) {
      const depth = min(DEPTH, k - k0);
      pack(columns, depth, b + k0 * bRow + j0 * bColumn, bColumn, bRow, packedB);
      for (let i0 = 0; i0 < m; i0 += ROWS) {
        const rows = min(ROWS, m - i0);
        if (j0 >= i0 + rows + band) continue;
        pack(rows, depth, a + i0 * aRow + k0 * aColumn, aRow, aColumn, packedA);
        for (let i = 0; i < rows; i += TILE) {
          const last = min(columns, i0 + i + TILE + band - j0);
          for (let j = 0; j < last; j += TILE) {
            const pa = packedA + at(i * depth), pb = packedB + at(j * depth);
            const pc = at(c + (i0 + i) * cRow + j0 + j);
            if (i + TILE <= rows && j + TILE <= columns) {
              tile(depth, alpha, pa, pb, pc, at(cRow));
              continue;
            }
            for (let e = 0; e < TILE * TILE; e++) store<f64>(edge + at(e), 0);
            tile(depth, alpha, pa, pb, edge, at(TILE));
            for (let r = 0; r < min(TILE, rows - i); r++) {
              for (let s = 0; s < min(TILE, columns - j); s++) {
                const p = pc + at(r * cRow + s);
                store<f64>(p, load<f64>(p) + load<f64>(edge + at(r * TILE + s)));
              }
            }
          }
        }
      }
    }
  }
}

@inline function finish(p: usize, sum: v128, scale: v128): void {
  v128.store(p, f64x2.mul(f64x2.sub(v128.load(p), sum), scale));
}

// Forward substitution on a small triangle, with STRIP rows of B transposed into the scratch area.
function substitute(scratch: i32, m: i32, n: i32, l: i32, lRow: i32, b: i32, bRow: i32): void {
  const x = at(scratch);
  for (let i = 0; i < m; i += STRIP) {
    const rows = min(STRIP, m - i);
    for (let r = 0; r < STRIP; r++) {
      const row = at(b + (i + r) * bRow);
      for (let j = 0; j < n; j++) store<f64>(x + at(j * STRIP + r), r < rows ? load<f64>(row + at(j)) : 0);
    }
    for (let j = 0; j < n; j++) {
      let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0;
      let p = x, q = at(l + j * lRow);
      for (let k = 0; k < j; k++, p += at(STRIP), q += 8) {
        const f = v128.load64_splat(q);
        s0 = madd(f, v128.load(p), s0); s1 = madd(f, v128.load(p, 16), s1);
        s2 = madd(f, v128.load(p, 32), s2); s3 = madd(f, v128.load(p, 48), s3);
        s4 = madd(f, v128.load(p, 64), s4); s5 = madd(f, v128.load(p, 80), s5);
        s6 = madd(f, v128.load(p, 96), s6); s7 = madd(f, v128.load(p, 112), s7);
      }
      const scale = f64x2.splat(1 / load<f64>(q));
      finish(p, s0, scale); finish(p + 16, s1, scale); finish(p + 32, s2, scale); finish(p + 48, s3, scale);
      finish(p + 64, s4, scale); finish(p + 80, s5, scale); finish(p + 96, s6, scale); finish(p + 112, s7, scale);
    }
    for (let r = 0; r < rows; r++) {
      const row = at(b + (i + r) * bRow);
      for (let j = 0; j < n; j++) store<f64>(row + at(j), load<f64>(x + at(j * STRIP + r)));
    }
  }
}

// Replaces each of the m rows b of B by L⁻¹ b, where L is lower triangular of order n.
export function solve(scratch: i32, m: i32, n: i32, l: i32, lRow: i32, b: i32, bRow: i32): void {
  if (n <= PANEL) {
    substitute(scratch, m, n, l, lRow, b, bRow);
    return;
  }
  const half = (n / 2 + PANEL - 1) / PANEL * PANEL, below = l + half * lRow;
  solve(scratch, m, half, l, lRow, b, bRow);
  multiply(scratch, m, n - half, half, -1, b, bRow, 1, below, 1, lRow, b + half, bRow, n);
  solve(scratch, m, n - half, below + half, lRow, b + half, bRow);
}

// Cholesky factorisation of the lower triangle in place. Returns 0, or the order of the first minor that is not
// positive. What lies above the diagonal is left undefined.
export function factor(scratch: i32, n: i32, a: i32, aRow: i32): i32 {
  if (n > STRIP) {
    const half = (n / 2 + STRIP - 1) / STRIP * STRIP, below = a + half * aRow;
    let failed = factor(scratch, half, a, aRow);
    if (failed) return failed;
    solve(scratch, n - half, half, a, aRow, below, aRow);
    multiply(scratch, n - half, n - half, half, -1, below, aRow, 1, below, 1, aRow, below + half, aRow, 0);
    failed = factor(scratch, n - half, below + half, aRow);
    return failed ? half + failed : 0;
  }
  for (let i = 0; i < n; i++) {
    const row = at(a + i * aRow);
    for (let j = 0; j <= i; j++) {
      const other = at(a + j * aRow);
      let rest = load<f64>(row + at(j));
      for (let k = 0; k < j; k++) rest -= load<f64>(row + at(k)) * load<f64>(other + at(k));
      if (j == i && !(rest > 0 && rest < Infinity)) return i + 1;
      store<f64>(row + at(j), j == i ? sqrt(rest) : rest / load<f64>(other + at(j)));
    }
  }
  return 0;
}

// Horner's rule on `count` numbers, rounded up to 8, with the highest coefficient first.
function polynomial(count: i32, x: usize, coefficients: i32, terms: i32): void {
  for (const end = x + at(count); x < end; x += 64) {
    const x0 = v128.load(x), x1 = v128.load(x, 16), x2 = v128.load(x, 32), x3 = v128.load(x, 48);
    let s0 = v128.load64_splat(at(coefficients)), s1 = s0, s2 = s0, s3 = s0;
    for (let k = 1; k < terms; k++) {
      const c = v128.load64_splat(at(coefficients + k));
      s0 = madd(s0, x0, c); s1 = madd(s1, x1, c); s2 = madd(s2, x2, c); s3 = madd(s3, x3, c);
    }
    v128.store(x, s0); v128.store(x, s1, 16); v128.store(x, s2, 32); v128.store(x, s3, 48);
  }
}

// x ↦ exp(−x) for x ≥ 0, as 2ᵏ times a polynomial in the remainder r = −x − k ln 2. Past x = 300 it gives zero, so that
// products of two results are never subnormal, which some processors handle a hundred times more slowly.
export function decay(scratch: i32, count: i32, values: i32, coefficients: i32, terms: i32): void {
  const x = at(values), powers = at(scratch), size = at(count);
  const shifter = f64x2.splat(6755399441055744.0 + 1023); // Adding 1.5 × 2⁵² leaves k, biased, in the lowest bits.
  const limit = f64x2.splat(300), log2e = f64x2.splat(-Math.LOG2E);
  const high = f64x2.splat(-0.6931471803691238), low = f64x2.splat(-1.9082149292705877e-10);
  for (let p: usize = 0; p < size; p += 16) {
    const value = f64x2.pmin(v128.load(x + p), limit);
    const shifted = madd(value, log2e, shifter), k = f64x2.sub(shifted, shifter);
    v128.store(x + p, madd(k, low, madd(k, high, f64x2.neg(value))));
    v128.store(powers + p, v128.and(i64x2.shl(shifted, 52), f64x2.lt(value, limit)));
  }
  polynomial(count, x, coefficients, terms);
  for (let p: usize = 0; p < size; p += 16) v128.store(x + p, f64x2.mul(v128.load(x + p), v128.load(powers + p)));
}

// x ↦ exp(x²) erfc(x) for x ≥ 0, by the formula of math/special.ts.
export function erfcx(scratch: i32, count: i32, values: i32, coefficients: i32, terms: i32): void {
  const x = at(values), t = at(scratch), size = at(count);
  const one = f64x2.splat(1), two = f64x2.splat(2), four = f64x2.splat(4), eight = f64x2.splat(8);
  for (let p: usize = 0; p < size; p += 16) {
    v128.store(t + p, f64x2.sub(one, f64x2.div(eight, f64x2.add(v128.load(x + p), four))));
  }
  polynomial(count, t, coefficients, terms);
  for (let p: usize = 0; p < size; p += 16) {
    v128.store(x + p, f64x2.div(v128.load(t + p), madd(two, v128.load(x + p), one)));
  }
}

// The three loops of the eigensolver. They work on single rows, and need no scratch area.

// x · y
export function dot(count: i32, x: i32, y: i32): f64 {
  let p = at(x), q = at(y), s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0;
  for (; count >= 8; count -= 8, p += 64, q += 64) {
    s0 = madd(v128.load(p), v128.load(q), s0); s1 = madd(v128.load(p, 16), v128.load(q, 16), s1);
    s2 = madd(v128.load(p, 32), v128.load(q, 32), s2); s3 = madd(v128.load(p, 48), v128.load(q, 48), s3);
  }
  s0 = f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3));
  let sum = f64x2.extract_lane(s0, 0) + f64x2.extract_lane(s0, 1);
  for (; count > 0; count--, p += 8, q += 8) sum += load<f64>(p) * load<f64>(q);
  return sum;
}

// y += factor × x
export function addScaled(count: i32, y: i32, factor: f64, x: i32): void {
  const scale = f64x2.splat(factor);
  let p = at(x), q = at(y);
  for (; count >= 4; count -= 4, p += 32, q += 32) addRow(q, scale, v128.load(p), v128.load(p, 16));
  for (; count > 0; count--, p += 8, q += 8) store<f64>(q, load<f64>(q) + factor * load<f64>(p));
}

@inline function rotatePair(p: usize, q: usize, cos: v128, sin: v128, minusSin: v128): void {
  const x = v128.load(p), y = v128.load(q);
  v128.store(p, madd(minusSin, y, f64x2.mul(cos, x)));
  v128.store(q, madd(sin, x, f64x2.mul(cos, y)));
}

// (x, y) ↦ (c x − s y, s x + c y), for a `count` that is a multiple of 4.
export function rotate(count: i32, x: i32, y: i32, c: f64, s: f64): void {
  const cos = f64x2.splat(c), sin = f64x2.splat(s), minusSin = f64x2.splat(-s);
  for (let p = at(x), q = at(y); count > 0; count -= 4, p += 32, q += 32) {
    rotatePair(p, q, cos, sin, minusSin);
    rotatePair(p + 16, q + 16, cos, sin, minusSin);
  }
}
