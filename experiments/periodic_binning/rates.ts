/** Theorems 4 and 5: exact risk against n, at the theorems' own ω and λ, for Q = 1 and unit noise. */
import { chart, linspace, panels, regularisationRisk, suggestBins, table } from "unbin";
import { average, dot } from "../../lib/math/statistics.ts";
import type { Context } from "../mod.ts";
import { design } from "./simulation.ts";

const ORDERS = [1, 2, Infinity];
const SCHEMES = ["Unbinned", "Suggested bins", "Bins of the theorem's order"] as const;

interface Case {
  k: number;
  n: number;
  scheme: typeof SCHEMES[number];
}

/** The frequency at which the estimator with λ = 1 halves a wave. */
function cutOff(k: number, n: number): number {
  return k < Infinity ? (k * n) ** (1 / (2 * k + 1)) : Math.sqrt(2 * Math.log(n));
}

/** The minimax risk that the theorems state. */
function statedRisk(k: number, n: number): number {
  return (2 + 1 / k) * cutOff(k, n) / n;
}

/** The greatest risk among single waves on the edge of the ellipsoid, which is where the proofs put the worst case. */
export async function worstRisk({ k, n: wanted, scheme }: Case): Promise<{ n: number; bins: number; risk: number }> {
  // The theorems ask for more bins than the cut-off. A wave needs two to a cycle, so they get twice as many.
  const bins = scheme === "Unbinned"
    ? wanted
    : scheme === "Suggested bins"
    ? suggestBins(wanted, { smoothness: k, roughness: 1 })
    : 2 * Math.ceil(cutOff(k, wanted)) + 1;
  const n = bins * Math.round(wanted / bins), highest = cutOff(k, n), x = design(n);
  const options = { omega: Math.sqrt(2 * Math.log(n)) / highest, lambda: 1, bins: bins < n ? bins : undefined };
  let risk = 0;
  for (const h of new Set([1, 2, 3, ...linspace(0.8, 1.4, 7).map((share) => Math.round(share * highest))])) {
    const height = Math.sqrt(2 / (k < Infinity ? 1 + h ** (2 * k) : Math.exp(h * h / 2)));
    risk = Math.max(risk, (await regularisationRisk(x, (u) => height * Math.sin(2 * Math.PI * h * u), options)).risk);
  }
  return { n, bins, risk };
}

/** The least-squares slope on log axes. */
function slope(x: number[], y: number[]): number {
  const logs = x.map(Math.log), centre = average(logs), centred = logs.map((value) => value - centre);
  return dot(centred, y.map(Math.log)) / dot(centred, centred);
}

export async function studyRates(context: Context): Promise<void> {
  const sizes = (context.full ? [8, 10, 12, 14, 16, 18] : [7, 9, 11, 13]).map((power) => 2 ** power), data = "none";
  context.settings({ rateSizes: sizes });
  const cases = ORDERS.flatMap((k) => SCHEMES.flatMap((scheme) => sizes.map((n): Case => ({ k, n, scheme }))));
  const task = { module: import.meta.url, name: "worstRisk" };
  const results = await context.replicates<Awaited<ReturnType<typeof worstRisk>>>("Exact risks", task, cases);
  const named = (k: number): string => k < Infinity ? `Theorem 5, k = ${k}` : "Theorem 4, k = ∞";

  const charts = ORDERS.map((k) => {
    const stated = sizes.map((n) => statedRisk(k, n));
    const lines = SCHEMES.map((scheme, colour) => {
      const own = results.filter((_, i) => cases[i].k === k && cases[i].scheme === scheme);
      const x = own.map(({ n }) => n), y = own.map(({ risk }) => risk);
      context.compare({
        quantity: `${named(k)}: slope of log risk on log n, ${scheme.toLowerCase()}`,
        published: slope(sizes, stated),
        ours: slope(x, y),
        tolerance: { absolute: 0.05 },
        needsFull: true,
        data,
        note: k === Infinity && scheme === SCHEMES[2]
          ? "Averaging shrinks frequency h by about (πh/m)²/6, which the proof drops. That bias falls as m⁻⁴, so the " +
            "rate needs about n^¼ bins, and √(log n) are too few."
          : undefined,
      });
      return { kind: "line" as const, name: scheme, x, y, markers: true, colour };
    });
    return chart({ title: named(k), x: "Rows, n", y: "Worst risk (noise variances)", logX: true, logY: true }, [
      ...lines,
      { kind: "line", name: "Stated minimax risk", x: sizes, y: stated, dash: "dash", colour: "black" },
    ]);
  });
  context.figure("rates", panels(charts, { columns: 2 }), {
    caption: "Exact risk against n, for the worst single wave of each smoothness. Lines parallel to the dashed one " +
      "have the theorem's rate. Where binning costs nothing, its line hides the unbinned one.",
    data,
  });
  const rows = cases.map(({ k, scheme }, i) => ({ theorem: named(k), scheme, ...results[i] }));
  context.table("risks", table(rows, { title: "Exact worst risk" }), { data });
}
