/** The discrete Fourier transform of any length, in O(n log n). */

interface Radix {
  transform(out: Float64Array, data: Float64Array): void;
  inverseTransform(out: Float64Array, data: Float64Array): void;
}

/**
 * Makes the transform Yₕ = Σⱼ yⱼ exp(−2πihj/n) of n real numbers. Its result holds real and imaginary parts in turn.
 * fft.js takes only powers of two, so hj = (h² + j² − (h − j)²)/2 turns the sum into a convolution (Bluestein, 1970).
 */
export async function fourierTransform(n: number): Promise<(values: Float64Array) => Float64Array> {
  const Fft = (await import("fft.js")).default as unknown as new (size: number) => Radix;
  const size = 2 ** Math.ceil(Math.log2(2 * n)), fft = new Fft(size);
  const chirp = new Float64Array(2 * n), [a, b, filter] = [0, 1, 2].map(() => new Float64Array(2 * size));
  for (let j = 0; j < n; j++) {
    const angle = Math.PI * (j * j % (2 * n)) / n, mirrored = (size - j) % size;
    a[2 * j] = a[2 * mirrored] = chirp[2 * j] = Math.cos(angle);
    a[2 * j + 1] = a[2 * mirrored + 1] = Math.sin(angle);
    chirp[2 * j + 1] = -a[2 * j + 1];
  }
  fft.transform(filter, a);
  return (values) => {
    a.fill(0);
    for (let p = 0; p < 2 * n; p++) a[p] = values[p >> 1] * chirp[p];
    fft.transform(b, a);
    fft.inverseTransform(a, multiplyBy(b, filter));
    return multiplyBy(a.slice(0, 2 * n), chirp);
  };
}

function multiplyBy(values: Float64Array, factors: Float64Array): Float64Array {
  for (let p = 0; p < values.length; p += 2) {
    const real = values[p] * factors[p] - values[p + 1] * factors[p + 1];
    values[p + 1] = values[p] * factors[p + 1] + values[p + 1] * factors[p];
    values[p] = real;
  }
  return values;
}
