import assert from "node:assert/strict";
import { inspect } from "node:util";
import { parse } from "csv-parse/sync";
import * as fc from "fast-check";
import { Tabular } from "../../lib/base/tabular.ts";
import { formatColumn } from "../../lib/display/format.ts";
import { table } from "../../lib/display/mod.ts";

const errors = table([{ method: "Flat", error: -8.21341 }, { method: "Smooth", error: 3.14159 }], { title: "Errors" })
  .withNote("Simulated data");
const column = (...cells) => table({ columns: ["a"], rows: cells.map((cell) => [cell]) });
const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);

Deno.test("CSV gives another reader every number exactly and all harmless text", async () => {
  const words = fc.string({ unit: fc.constantFrom(...'a ,;"\n\ré') }).filter((text) => !text.startsWith("\r"));
  await fc.assert(
    fc.property(fc.array(fc.tuple(finite, words)), (rows) => {
      const read = parse(table({ columns: ["x", "text"], rows }).csv(), { from_line: 2 });
      assert.deepEqual(read.map(([x, text]) => [Number(x), text]), rows.map((row) => [...row]));
    }),
    { seed: 1 },
  );
});

Deno.test("CSV defuses formulas, but not negative numbers, and keeps an empty row", () => {
  const csv = column("=1+1", " @SUM(A1)", "-2+3", "+cmd", "\tx", -5, "-5", "0-4", null).csv();
  assert.deepEqual(
    parse(csv, { skip_empty_lines: true }).flat(),
    ["a", "'=1+1", "' @SUM(A1)", "'-2+3", "'+cmd", "'\tx", "-5", "-5", "0-4", ""],
  );
  assert.equal(table({ columns: ["=A1"], rows: [] }).csv(), "'=A1\n");
});

Deno.test("numbers line up where they can, and years and counts are left whole", () => {
  assert.deepEqual(formatColumn([4.86412, 1.7, 0], 4), ["4.864", "1.700", "0"]);
  assert.deepEqual(formatColumn([2011, 1999, null], 2), ["2011", "1999", ""]);
  assert.deepEqual(formatColumn([552698, 1817], 4), ["552,698", "1,817"]);
  assert.deepEqual(formatColumn([1234.56, 0.0123456, 3], 4), ["1235", "0.01235", "3"]);
  assert.deepEqual(formatColumn([1e-9, -2.5e20, -Infinity, NaN, true], 4), ["1e-9", "-2.5e20", "-∞", "NaN", "true"]);
});

Deno.test("a shown number is never out by more than its last figure but one", async () => {
  const number = fc.tuple(fc.integer({ min: -1e9, max: 1e9 }), fc.integer({ min: 2, max: 14 })).map(([m, e]) =>
    m / 10 ** e
  );
  await fc.assert(
    fc.property(fc.array(number, { maxLength: 4 }), fc.integer({ min: 2, max: 17 }), (values, digits) => {
      formatColumn(values, digits).forEach((text, i) => {
        const error = Math.abs(Number(text.replaceAll(",", "")) - values[i]);
        assert.ok(
          error <= Math.abs(values[i]) * (0.5001 * 10 ** (2 - digits) + 1e-15),
          `${values[i]} shows as ${text}`,
        );
      });
    }),
    { seed: 2, numRuns: 500 },
  );
});

Deno.test("a table is written as text, Markdown and LaTeX with its title and notes", () => {
  assert.equal(errors.text(), "Errors\nmethod   error\n──────  ──────\nFlat    -8.213\nSmooth   3.142\nSimulated data");
  assert.equal(
    errors.markdown(),
    "**Errors**\n\n| method |  error |\n| ------ | -----: |\n| Flat   | -8.213 |\n| Smooth |  3.142 |\n\nSimulated data\n",
  );
  assert.match(
    errors.latex(),
    /caption\{Errors\}.*\{lr\}.*toprule.*midrule\s+Flat & \$-\$8\.213 \\\\.*bottomrule.*Simulated/s,
  );
});

Deno.test("users' text stays text in every format", () => {
  assert.ok(column("<i>a</i> & b").html().includes("&lt;i&gt;a&lt;/i&gt; &amp; b"));
  assert.ok(column("a|b\n*c* <d>").markdown().includes("| a\\|b \\*c\\* \\<d\\> |"));
  assert.ok(column("[5% \\x_1 ε]").latex().includes("{[}5\\% \\textbackslash{}x\\_1 $\\varepsilon${]} \\\\"));
  assert.ok(!column("\x1b[2J").text().includes("\x1b"));
});

Deno.test("any result shows itself, abridged, while its exports keep every row", () => {
  class Squares extends Tabular {
    tabulate() {
      return { columns: ["n", "square"], rows: Array.from({ length: 100 }, (_, n) => [n, n * n]) };
    }
  }
  const result = new Squares(), bundle = result[Symbol.for("Jupyter.display")]();
  for (const shown of [bundle["text/html"], bundle["text/plain"], Deno.inspect(result), inspect(result)]) {
    assert.ok(shown.includes("9801") && !shown.includes("2500") && shown.includes("20 of 100 rows"));
  }
  for (const format of ["csv", "markdown", "latex", "html", "text"]) {
    assert.ok(table(result)[format]().includes("2500"));
  }
});

Deno.test("records may lack keys, a table survives JSON, and bad input is named", () => {
  assert.deepEqual(table([{ a: 1 }, { b: 2n }]).records(), [{ a: 1, b: null }, { a: null, b: 2 }]);
  assert.equal(table(JSON.parse(JSON.stringify(errors))).text(), errors.text());
  assert.ok(table(errors, { digits: 6 }).withNote("More").text().includes("3.14159"));
  assert.throws(() => table({ columns: ["a"], rows: [[1, 2]] }), { name: "InputError", message: /rows\[0\]/ });
  assert.throws(() => table([{ a: [1] }]), { name: "InputError", message: /under "a"/ });
  assert.throws(() => table([1]), { name: "InputError", message: /Record 0/ });
});

Deno.test("a table is saved by its extension", async () => {
  const folder = await Deno.makeTempDir();
  try {
    for (const [ending, format] of [["csv", "csv"], ["md", "markdown"], ["tex", "latex"], ["html", "html"]]) {
      await errors.save(`${folder}/a.${ending}`);
      assert.ok((await Deno.readTextFile(`${folder}/a.${ending}`)).includes(errors[format]()));
    }
    await assert.rejects(errors.save(`${folder}/a.ods`), { name: "InputError", message: /\.csv, .*\.tex/ });
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("whole numbers have no decimals, even beside numbers that do", () => {
  assert.match(table([{ value: 12.8 }, { value: 7.094 }, { value: 4 }]).latex(), /12\.800 .*7\.094 .* 4 \\\\/s);
});

Deno.test("LaTeX takes a label, and mathematics only when asked", () => {
  const fits = table([{ "$\\sigma_n^2$ (%)": "$5 and $6", "cost": "\\$1_$x_i$" }]);
  const latex = fits.latex({ label: "tab:fits", math: true });
  assert.match(latex, /\\caption\{\}\n +\\label\{tab:fits\}/);
  assert.ok(latex.includes("$\\sigma_n^2$ (\\%) & cost"), latex);
  assert.ok(latex.includes("\\$5 and \\$6 & \\$1\\_$x_i$"), latex);
  assert.doesNotMatch(fits.latex(), /\\sigma|\\label/);
  assert.throws(() => fits.latex({ label: "a}\\input{b" }), /`label` is/);
});
