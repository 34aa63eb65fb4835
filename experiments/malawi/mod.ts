import { at, chart, eq, type Figure, gp, linspace, panels, releaseMeans, table } from "unbin";
import type { Context, Experiment } from "../mod.ts";
import { DELTA, PAPER } from "../private_ages/paper.ts";
import {
  contest,
  contestFigure,
  EPSILONS,
  type Method,
  type METHODS,
  type Problem,
  type Results,
  UNLIMITED,
} from "./contest.ts";
import { defaultCurveTable } from "./default_curve.ts";

const STAND_IN = "Howell's Dobe !Kung children stand in for the Malawi children, whose data are not public.";

/** The paper states the bins' size alone. The rest is ours, from the rough growth of children, in years, cm and kg. */
const BOUNDS = [5, 25] as const, MEAN = 15, VARIANCE = 16, LENGTHSCALE = [5, 25], NOISE = 4;
/** The corners of the range, about one of the paper's l apart, as the points of its worked example are. */
const INDUCING = [[2, 80], [8, 80], [2, 120], [8, 120]];
/** Six months by 5 cm. Most ages are whole years, so those are put at the bins' centres. */
const EDGES = [linspace(1.25, 8.75, 16), linspace(70, 130, 13)];

const COLUMNS: [Method, string][] = [
  ["integral", "Integral"],
  ["centres", "EQ"],
  ["paperFull", "GP, paper (not private)"],
  ["paperSparse", "IV GP, paper (not private)"],
  ["full", "GP, exact"],
  ["sparse", "IV GP, exact"],
  ["cloaking", "Cloaking"],
  ["tuned", "Cloaking, tuned"],
  ["denoised", "IV GP, denoised"],
];

/** The paper's table 1, whose columns are the first four above. */
const PRINTED = new Map([
  [1, [13.37, 3.76, 343.80, 249.14]],
  [5, [2.96, 1.301, 68.52, 9.88]],
  [30, [1.147, 1.129, 11.49, 2.088]],
  [60, [1.079, 1.135, 5.847, 1.518]],
  [UNLIMITED, [1.097, 1.134, 0.8489, 1.2569]],
]);

const label = (epsilon: number): string => epsilon === UNLIMITED ? "∞" : String(epsilon);

function children({ positions, values, bounds, edges }: Problem, context: Context): Figure {
  const bins = releaseMeans(positions, values, {
    bounds,
    edges,
    epsilon: UNLIMITED,
    random: context.random.stream("bins"),
  });
  const [x, y] = edges;
  const z = y.slice(1).map(() => Array<number | null>(x.length - 1).fill(null));
  bins.measurements.forEach(({ region: { low, high } }, i) => {
    const [column, row] = edges.map((axis, k) => axis.findLastIndex((edge) => edge < (low[k] + high[k]) / 2));
    z[row][column] = bins.values[i];
  });
  const [u, v] = [0, 1].map((k) => INDUCING.map((point) => point[k]));
  const axes = { x: "Age (years)", y: "Height (cm)", xRange: [x[0], x.at(-1)!], yRange: [y[0], y.at(-1)!] } as const;
  return panels([
    chart({ ...axes, title: "The children" }, [
      { kind: "points", name: "Child", x: positions[0], y: positions[1], size: 4, symbol: "circle-open", colour: 0 },
      { kind: "points", name: "Inducing point", x: u, y: v, size: 9, symbol: "x", colour: 1 },
    ]),
    chart({ ...axes, title: "Their bins" }, [{ kind: "heatmap", name: "Mean weight (kg)", x, y, z }]),
  ]).withNote(STAND_IN);
}

function tableOne(context: Context, { byEpsilon, blind }: Results): void {
  const rows = [...PRINTED.keys()].map((epsilon) => [
    label(epsilon),
    ...COLUMNS.map(([method]) => byEpsilon.get(epsilon)![method]).map(({ rmse, se }) =>
      rmse.toFixed(2) + (epsilon === UNLIMITED ? "" : ` ± ${se.toFixed(2)}`)
    ),
  ]);
  const notes = [
    `Mean ± standard error. The prior's mean alone has ${blind.toFixed(2)}. IV: inducing points.`,
    STAND_IN,
  ];
  const columns = ["ε", ...COLUMNS.map(([, heading]) => heading)];
  context.table("table-1", table({ title: "RMSE of weight (kg)", columns, rows, notes }));
  for (const [epsilon, printed] of PRINTED) {
    printed.forEach((published, k) => {
      const [method, heading] = COLUMNS[k], misprint = epsilon === 1 && method === "paperSparse";
      context.compare({
        quantity: `RMSE at ε = ${label(epsilon)}: ${heading}`,
        published,
        ours: byEpsilon.get(epsilon)![method].rmse,
        tolerance: { relative: 0.1 },
        comparable: false,
        note: "Other children, and the paper does not state its model or bounds." +
          (misprint ? " Its own row for ε = 5 implies about 49 here, so 249.14 may be a misprint." : ""),
      });
    });
  }
}

/** The better input method against the better of each kind of output method. */
function conclusion(context: Context, { byEpsilon }: Results): void {
  const fields: [string, (keyof typeof METHODS)[]][] = [
    ["the paper's bounds", ["boundFull", "boundSparse"]],
    ["the exact sensitivity", ["full", "sparse"]],
    ["cloaking", ["cloaking"]],
    ["tuned cloaking", ["tuned"]],
    ["denoising", ["denoised"]],
  ];
  const outcomes = EPSILONS.map((epsilon) => {
    const best = (methods: Method[]) =>
      methods.map((method) => byEpsilon.get(epsilon)![method]).reduce((a, b) => a.rmse < b.rmse ? a : b);
    const input = best(["integral", "centres"]);
    return fields.map(([, methods]) => {
      const output = best(methods), gap = output.rmse - input.rmse;
      return Math.abs(gap) < 2 * Math.hypot(input.se, output.se) ? "tie" : gap > 0 ? "input" : "output";
    });
  });
  const losses = fields.flatMap(([name], k) => {
    const lost = EPSILONS.filter((_, i) => outcomes[i][k] === "output");
    return lost.length ? [`to ${name} at ε = ${lost.join(" and ")}`] : [];
  });
  const verdict = losses.length
    ? `The conclusion that input noise is best does not hold everywhere. It loses ${losses.join(", and ")}.`
    : "The conclusion that input noise is best survives: no output method beats it at any ε.";
  const { integral, sparse, paperSparse } = byEpsilon.get(1)!;
  context.finding(
    `At ε = 1, a child's weight is predicted with an RMSE of ${
      integral.rmse.toFixed(1)
    } kg with noise on the binned inputs. With ` +
      `noise on the fitted function it is ${sparse.rmse.toFixed(1)} kg, or ${
        paperSparse.rmse.toFixed(0)
      } kg by the paper's bound.`,
    "errors",
  );
  context.table(
    "conclusion",
    table({
      title: "Which noise gives the smaller error?",
      columns: ["ε", ...fields.map(([name]) => `input against ${name}`)],
      rows: outcomes.map((row, i) => [label(EPSILONS[i]), ...row]),
      notes: [verdict, "A tie is a gap of under two standard errors.", STAND_IN],
    }),
  );
}

export default {
  title: "Private weights of children",
  question: `At the same true guarantee, is noise on binned inputs still better than noise on the output? ${STAND_IN}`,
  paper: PAPER,
  async run(context) {
    const { value: people } = await context.data("howell"), draws = context.full ? 1000 : 15;
    const [ages, heights, values] = [people.age, people.height, people.weight]
      .map((column) => column.filter((_, i) => people.age[i] >= 1.5 && people.age[i] < 8.5));
    context.settings({ DELTA, BOUNDS, MEAN, VARIANCE, LENGTHSCALE, NOISE, INDUCING, children: ages.length, draws });
    const kernel = eq({ variance: VARIANCE, lengthscale: LENGTHSCALE });
    const problem: Problem = {
      positions: [ages, heights],
      values,
      bounds: BOUNDS,
      noise: NOISE,
      full: gp(kernel, { mean: MEAN }),
      sparse: gp(kernel, { mean: MEAN, inducing: INDUCING.map((point) => at(point)) }),
      edges: EDGES,
    };
    context.figure("children", children(problem, context), {
      caption: `Figure 3: ${ages.length} children, their bins' means without noise, and the inducing points.`,
    });
    const results = contest(problem, { draws, random: context.random.stream("contest") });
    context.figure("errors", contestFigure(results, "RMSE of weight (kg)").withNote(STAND_IN), {
      caption: `Error against ε for every method at the same true guarantee, over ${draws} draws.`,
    });
    tableOne(context, results);
    conclusion(context, results);
    await defaultCurveTable(
      context,
      { x: heights, y: values, bounds: BOUNDS },
      "!Kung children's weight (kg) by height",
    );
  },
} satisfies Experiment;
