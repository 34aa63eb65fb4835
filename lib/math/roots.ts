/** The x between `low` and `high` where an increasing function reaches `target`, or the nearer end if it never does. */
export function bisect(f: (x: number) => number, target: number, low: number, high: number): number {
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (f(middle) < target) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The first index below `count` at which `reached` holds, given that it holds from there on. */
export function firstWhere(count: number, reached: (i: number) => boolean): number {
  let low = 0;
  while (low < count) {
    const middle = (low + count) >>> 1;
    if (reached(middle)) count = middle;
    else low = middle + 1;
  }
  return low;
}
