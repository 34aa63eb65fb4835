import assert from "node:assert/strict";
import { InputError } from "../../lib/base/errors.ts";
import { readBins, type ReadBinsOptions } from "../../lib/io/mod.ts";

/** The bytes of a file. In the text, " ¶ " stands for a line end. */
export function file(text: string) {
  return new TextEncoder().encode(text.replace(/ ?¶ ?/g, "\n"));
}

/** Every series as "group = from..to:value …", with " | " between series. */
export async function bins(source: string | object, options?: ReadBinsOptions) {
  const { series, dates } = await readBins(typeof source === "string" ? file(source) : source, options);
  const edge = (x: number) => x === Infinity ? "" : dates ? dates.format(x) : +x.toFixed(4);
  return series.map(({ group, from, to, values }) =>
    (group === undefined ? "" : `${group} = `) + from.map((x, k) => `${edge(x)}..${edge(to[k])}:${values[k]}`).join(" ")
  ).join(" | ");
}

/** Asserts that some work fails with an InputError whose message matches. */
export async function refuses(work: () => unknown, message: RegExp) {
  await assert.rejects(async () => await work(), (error: Error) => {
    assert.ok(error instanceof InputError, error.stack);
    assert.match(error.message, message);
    return true;
  });
}

/** A table, its options if any, and either its bins or the message that refuses it. */
export type Case = [string | object, string | RegExp, ReadBinsOptions?];

/** Makes one test of each named case. */
export function cases(all: Record<string, Case>) {
  for (const [name, [source, expected, options]] of Object.entries(all)) {
    Deno.test(name, async () => {
      if (expected instanceof RegExp) await refuses(() => bins(source, options), expected);
      else assert.equal(await bins(source, options), expected);
    });
  }
}

/** A table, what its notes must say, and its options if any. */
export function noted(all: Record<string, [string | object, RegExp, ReadBinsOptions?]>) {
  for (const [name, [source, expected, options]] of Object.entries(all)) {
    Deno.test(name, async () => {
      const { notes } = await readBins(typeof source === "string" ? file(source) : source, options);
      assert.match(notes.join("\n"), expected);
    });
  }
}
