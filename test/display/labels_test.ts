import assert from "node:assert/strict";
import { JSDOM } from "jsdom";
import { chart, panels, table } from "../../lib/display/mod.ts";

const LABELS = ["%{x} &amp; \\z", "a`b'c--d", 'a"b', "$x_1$ & 50%", "<b>x</b>", "%{meta[0]}"];

Deno.test(
  "a label is drawn as it was typed, wherever it stands",
  { sanitizeOps: false, sanitizeResources: false },
  async () => {
    const charts = LABELS.map((label) =>
      chart({ title: `T${label}`, x: `X${label}`, y: "y" }, [{
        kind: "bars",
        name: `L${label}`,
        x: [`C${label}`],
        y: [1],
      }])
    );
    const { document } = new JSDOM(await panels(charts).svg({ width: 1400 }), { contentType: "image/svg+xml" }).window;
    const drawn = [...document.querySelectorAll("text")].map(({ textContent }) => textContent);
    for (const label of LABELS) for (const place of "TXLC") assert.ok(drawn.includes(place + label), place + label);
  },
);

Deno.test("LaTeX neither curls a label's quotation marks nor joins its hyphens", () => {
  const latex = table({ columns: ["group"], rows: [["a`b'c---d"], ['a"b,,']] }).latex();
  assert.ok(latex.includes(String.raw`a\textasciigrave{}b\textquotesingle{}c-{\kern0pt}-{\kern0pt}-d`), latex);
  assert.ok(latex.includes(String.raw`a\texttt{\char34}b,{\kern0pt},`), latex);
});
