/** The paper's three sensitivities beside the exact ones, and the noise that follows. They depend on no data. */
import { at, eq, gp, linspace, releaseFunction, table } from "unbin";
import type { Context } from "../mod.ts";
import { DELTA, fromPaper, paperScale } from "./paper.ts";

const DENSE = { x: linspace(0, 4, 401), l: 1, noise: 0.01 };

interface Case {
  name: string;
  x: number[];
  l: number;
  noise: number;
  inducing?: number[];
  published: number;
  /** Half a unit of the last printed digit. */
  within: number;
  /** The least factor by which we aim to cut the noise. */
  saving?: number;
  note?: string;
}

const CASES: Case[] = [
  {
    name: "50 ages",
    x: linspace(0, 98, 50),
    l: 8,
    noise: 10,
    published: 0.130,
    within: 0.0005,
    note: "The stated settings give 0.1289. The paper does not list its 50 ages, and we do not know what adds 1%.",
  },
  { name: "401 points", ...DENSE, published: 293.7, within: 0.05, saving: 300 },
  { name: "401 points, 5 inducing", ...DENSE, inducing: linspace(0, 4, 5), published: 3.33, within: 0.005, saving: 50 },
];

export function compareBounds(context: Context): void {
  const data = "none";
  const rows = CASES.map(({ name, x, l, noise, inducing, published, within, saving, note }) => {
    const prior = gp(eq({ lengthscale: fromPaper(l) }), { inducing: inducing?.map((value) => at(value)) });
    const { sensitivity: { paper, varah, exact }, noiseScale } = releaseFunction(
      prior,
      x.map((value) => at(value)),
      x.map(() => 0),
      { bounds: [0, 1], noise, epsilon: 1, delta: DELTA, random: context.random.stream(name) },
    );
    const theirs = paper * paperScale(1), ratio = theirs / noiseScale;
    context.compare({
      quantity: `The paper's bound: ${name}`,
      published,
      ours: paper,
      tolerance: { absolute: within },
      note: `${note ?? ""} The exact sensitivity is ${exact.toPrecision(4)}.`,
      data,
    });
    if (saving) context.compare({ quantity: `Times less noise at ε = 1: ${name}`, ours: ratio, atLeast: saving, data });
    return [name, published, paper, varah, exact, theirs, noiseScale, ratio];
  });
  const columns = ["case", "printed", "paper's bound", "Varah's", "exact", "paper's noise", "our noise", "times less"];
  const notes = [
    "Noise is at ε = 1, δ = 0.00625. Varah's bound needs a diagonally dominant matrix, and is blank otherwise.",
  ];
  context.table("bounds", table({ title: "Sensitivity of the posterior mean", columns, rows, notes }), { data });
  context.compare({
    quantity: "The paper's c(δ)",
    published: 3.26,
    ours: paperScale(1),
    tolerance: { absolute: 0.005 },
    data,
  });
  context.compare({
    quantity: "The paper's noise scale: 50 ages",
    published: 0.42,
    ours: rows[0][5] as number,
    tolerance: { absolute: 0.005 },
    data,
  });
}
