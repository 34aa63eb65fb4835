import assert from "node:assert/strict";

export function assertClose(found, expected, tolerance, message = "") {
  assert.equal(found.length, expected.length, message);
  expected.forEach((value, i) =>
    assert.ok(Math.abs(found[i] - value) <= tolerance(value), `${message} entry ${i}: ${found[i]}, not ${value}`)
  );
}

/** Edges, counts and what was left out must be identical. The rest may differ by rounding, which grows with the mean. */
export function assertSameBins(found, expected, message = "") {
  for (const key of ["edges", "places", "count", "leftOut"]) {
    assert.deepEqual({ [`${message} ${key}`]: found[key] }, { [`${message} ${key}`]: expected[key] });
  }
  const relative = (value) => 1e-12 * (1 + Math.abs(value));
  assertClose(found.centres.flat(), expected.centres.flat(), relative, `${message} centres`);
  assert.equal(found.valueName === undefined, expected.valueName === undefined);
  if (expected.valueName === undefined) return;
  assertClose(found.mean, expected.mean, relative, `${message} mean`);
  const size = Math.max(0, ...expected.mean.map(Math.abs));
  const tolerance = (variance) => 1e-9 * variance + 1e-15 * size * Math.sqrt(variance) + 1e-20;
  assertClose(found.variance, expected.variance, tolerance, `${message} variance`);
}
