/** Figures 1, 2 and 3 and table 1: the sampler against the baseline, over many data sets. */
import { chart, type Layer, linspace, panels, Random, regress, table } from "unbin";
import { average, variance } from "../../lib/math/statistics.ts";
import type { Context, Replicate } from "../mod.ts";
import { kernelRegression } from "./baseline.ts";
import { convergence, type Pairs, PRINTED } from "./convergence.ts";
import { loss, OBSERVATION_POINTS, type Outcome, type Reading, runChain, simulate, TARGETS, X_ERROR } from "./paper.ts";
import { versus } from "./scatter.ts";

/** The rows of table 1 after the baseline's, each with its printed mean and standard deviation. */
const SETTINGS = [
  { lambda: 1, beta: 1, printed: [0.04321, 0.03949] },
  { lambda: 1, beta: 0.5, printed: [0.03978, 0.03732] },
  { lambda: 1, beta: 1.5, printed: [0.04519, 0.03769] },
  { lambda: 0.5, beta: 1, printed: [0.04366, 0.03833] },
  { lambda: 1.5, beta: 1, printed: [0.04535, 0.04318] },
];
const BASELINE = [0.06167, 0.04576];
const data = "synthetic", label = ({ lambda, beta }: typeof SETTINGS[number]): string => `λ = ${lambda}, β = ${beta}`;

interface Size {
  full: boolean;
  cycles: number;
  /** Names the data sets, so that both readings have the same inputs and noise. */
  key: string;
}

interface Scores {
  /** The baseline's loss, and then that of each setting. */
  losses: number[];
  /** The loss of `regress` given only the error of x, and of two chains at each length. For sign(z) at the full size. */
  defaults?: number;
  pairs?: Pairs;
}

export async function score([reading, set]: [Reading, number], { shared, random }: Replicate<Size>): Promise<Scores> {
  const { full, cycles, key } = shared,
    rows = simulate(TARGETS[reading], new Random(key).stream(set)),
    at = OBSERVATION_POINTS;
  const run = (k: number): Float64Array[] =>
    runChain(rows, { ...SETTINGS[k], sampler: k || !full ? "basis" : "iba-akaho", cycles, at }, random).running;
  const chains = SETTINGS.map((_, k) => run(k));
  const losses = [kernelRegression(rows, at, full ? 30 : 6), ...chains.map((chain) => chain.at(-1)!)].map((f) =>
    loss(f, reading)
  );
  if (reading === "sin" || !full) return { losses };
  const again = run(0);
  const { estimate } = await regress(rows.x, rows.y, { xError: X_ERROR, at, naive: false, random });
  const basisChain = (): Float64Array[] =>
    runChain(rows, { ...SETTINGS[0], sampler: "basis", cycles, at }, random).running;
  const paired = (two: Float64Array[][]): number[][] =>
    PRINTED.map(([length]) => two.map((chain) => loss(chain[length - 1], reading)));
  const pairs = { "iba-akaho": paired([chains[0], again]), "basis": paired([basisChain(), basisChain()]) };
  return { losses, defaults: loss(estimate, reading), pairs };
}

function example(context: Context, { full, key }: Size): void {
  const x = linspace(-2.5, 2.5, 100), axes = { x: "Input", y: "Output", yRange: [-1.6, 1.2] } as const;
  const charts = (["sign", "sin"] as const).flatMap((reading) => {
    const rows = simulate(TARGETS[reading], new Random(key).stream(0)),
      random = context.random.stream("example", reading);
    const run = (sampler: "iba-akaho" | "basis"): Outcome =>
      runChain(rows, { ...SETTINGS[0], sampler, cycles: 480, at: x }, random);
    const slow = full ? [run("iba-akaho").running.at(-1)!] : [], { running, sd } = run("basis"), y = running.at(-1)!;
    const [lower, upper] = [-1, 1].map((side) => y.map((mean, j) => mean + side * sd[j]));
    const common: Layer[] = [
      { kind: "points", name: "Observed", x: rows.x.flat(), y: rows.y, colour: "grey", size: 5 },
      { kind: "line", name: "True curve", x, y: x.map(TARGETS[reading]), colour: "black", dash: "dot" },
    ];
    return [
      chart({ ...axes, title: `Baseline, with ${reading}(z)` }, [
        ...common,
        { kind: "line", name: "Kernel regression", x, y: kernelRegression(rows, x, full ? 30 : 6), colour: 1 },
      ]),
      chart({ ...axes, title: `Sampler, with ${reading}(z)` }, [
        ...common,
        { kind: "line", name: "Posterior mean", x, y, lower, upper, band: "± 1 standard deviation", colour: 0 },
        ...slow.map((y): Layer => ({ kind: "line", name: "By the paper's sampler", x, y, colour: 2, dash: true })),
      ]),
    ];
  });
  const caption =
    "Figure 1. The first data set, under both readings of equation 22, after 480 cycles of the basis sampler." +
    (full ? " Where the paper's sampler differs, it has not mixed in as many." : "");
  context.figure("example", panels(charts), { caption, data });
}

export async function losses(context: Context): Promise<void> {
  const { full } = context,
    sets = full ? 50 : 4,
    size = { full, cycles: full ? 480 : 60, key: context.random.stream("sets").key };
  context.settings({ dataSets: sets, cycles: size.cycles, papersOwnSampler: full });
  const items = ["sign", "sin"].flatMap((reading) => Array.from({ length: sets }, (_, set) => [reading, set]));
  const all = await context.replicates<Scores>("Data sets", { module: import.meta.url, name: "score" }, items, size);
  const scores = { sign: all.slice(0, sets), sin: all.slice(sets) }, readings = ["sign", "sin"] as const;
  const column = (reading: Reading, k: number): number[] => scores[reading].map((own) => own.losses[k]);
  const axes = { x: "Loss of kernel regression", y: "Loss of the sampler", logX: true, logY: true };

  example(context, size);
  context.figure(
    "losses",
    panels(
      readings.map((reading) =>
        versus(column(reading, 0), column(reading, 1), { ...axes, title: `With ${reading}(z)` })
      ),
    ),
    { caption: "Figure 2. Under the line, the sampler at λ = β = 1 beats the tuned baseline.", data },
  );
  context.figure(
    "sensitivity",
    panels(
      SETTINGS.slice(1).map((own, k) =>
        versus(column("sign", 0), column("sign", k + 2), { ...axes, title: label(own) })
      ),
    ),
    { caption: "Figure 3. The same at other hyperparameters, with sign(z).", data },
  );

  const methods = ["Kernel regression", ...SETTINGS.map((own) => `Sampler, ${label(own)}`)];
  const printed = [BASELINE, ...SETTINGS.map((own) => own.printed)],
    defaults = scores.sign.flatMap((own) => own.defaults ?? []);
  const moments = (values: number[]): number[] => [average(values), Math.sqrt(variance(values))];
  const rows = methods.map((
    method,
    k,
  ) => [method, ...printed[k], ...readings.flatMap((reading) => moments(column(reading, k)))]);
  context.table(
    "losses-by-method",
    table({
      columns: ["method", "paper", "paper's sd", "with sign", "its sd", "with sin", "that sd"],
      rows: full
        ? [...rows, ["regress, given only the error of x", null, null, ...moments(defaults), null, null]]
        : rows,
    }, { digits: 3 }),
    {
      caption: `Table 1. Mean loss over ${sets} data sets, by the basis sampler` +
        (full ? ", but at λ = β = 1 by the paper's own." : "."),
      data,
    },
  );
  const common = { needsFull: true, data } as const;
  for (const reading of readings) {
    methods.slice(0, reading === "sign" ? undefined : 2).forEach((method, k) =>
      context.compare({
        quantity: `Mean loss with ${reading}(z): ${method}`,
        published: printed[k][0],
        ours: average(column(reading, k)),
        tolerance: { relative: 0.1 },
        // Two standard errors of the difference between two means of 50, at the printed standard deviation.
        chance: 2 * printed[k][1] * Math.sqrt(2 / 50),
        note: reading === "sin" ? "Equation 22 as printed is a gentler curve than the one that it cites." : undefined,
        ...common,
      })
    );
  }
  const gains = [["the sampler, with sign(z)", "sign"], ["the sampler, with sin(z)", "sin"], [
    "the defaults of regress",
    "sign",
  ]] as const;
  gains.slice(0, full ? undefined : 2).forEach(([who, reading], k) => {
    const ours = 100 * (1 - average(k < 2 ? column(reading, 1) : defaults) / average(column(reading, 0)));
    context.compare({ quantity: `Loss saved by ${who} (%)`, published: 30, ours, atLeast: 25, ...common });
  });
  const [ignoring, allowing] = [0, 1].map((k) => average(column("sign", k)).toFixed(3));
  context.finding(
    `Over ${sets} simulated data sets, the curve's mean squared error is ${ignoring} when the error of x is ignored, ` +
      `and ${allowing} when it is allowed for. The paper prints 0.062 and 0.043, over 50.`,
    full ? "losses" : "beyond",
  );
  if (full) return convergence(context, scores.sign.map((own) => own.pairs!));
  context.omit("figure", "convergence", "Figure 6, how well two chains agree as they run longer.");
  context.omit("table", "agreement", "Figure 6 in numbers, for the paper's sampler and the library's.");
}
