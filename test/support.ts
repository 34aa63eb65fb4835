import assert from "node:assert/strict";

/** Asserts that two numbers, or two lists of them, differ by at most `tolerance`. A NaN fails. */
export function close(actual, expected, tolerance, label = "") {
  const [got, wanted] = [actual, expected].map((value) => typeof value === "number" ? [value] : Array.from(value));
  assert.equal(got.length, wanted.length, `${label} lengths`);
  got.forEach((value, i) =>
    assert.ok(Math.abs(value - wanted[i]) <= tolerance, `${label}[${i}] is ${value}, not ${wanted[i]} ± ${tolerance}`)
  );
}

export const refuses = (action, message) => assert.throws(action, { name: "InputError", message });
export const rejects = (promise, message) => assert.rejects(promise, { name: "InputError", message });
export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Simpson's rule, as an oracle that shares nothing with the library. */
export function simpson(f, from, to, panels = 200) {
  const h = (to - from) / panels;
  let sum = 0;
  for (let i = 0; i < panels; i++) sum += f(from + i * h) + 4 * f(from + (i + 0.5) * h) + f(from + (i + 1) * h);
  return sum * h / 6;
}

export const fixture = (name) => Deno.readTextFileSync(new URL(`fixtures/${name}`, import.meta.url));
