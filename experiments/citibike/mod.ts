/** Section 5.4 of Smith, Lawrence and Álvarez: the duration of a trip from mean durations on a grid in four dimensions. */
import { chart, panels, type Random, type Table, table } from "unbin";
import type { DataValue } from "../../data/mod.ts";
import { bootstrap } from "../../lib/math/bootstrap.ts";
import { average, extent } from "../../lib/math/statistics.ts";
import type { Context, Experiment } from "../mod.ts";
import { type Cell, type Errors, PRINTED_L, type Split, type Trips } from "./scores.ts";

const LONGEST = 7200, TEST_TRIPS = 1000, BINS = [2, 3, 4, 5, 6];
const PAIR = ["Centroid", "Integral"] as const;

/** Table 3, by the number of trips: centroid then integral, for each of `BINS`. */
const PRINTED = new Map([
  [80, [487.4, 465.1, 494.9, 482.8, 485.9, 469.9, 478.5, 452.8, 471.3, 474.7]],
  [160, [487.4, 475.5, 471.1, 481.6, 451.0, 464.2, 425.5, 435.7, 406.9, 408.9]],
  [320, [473.1, 466.2, 453.4, 438.3, 422.4, 388.9, 408.9, 431.9, 378.8, 374.0]],
  [640, [468.6, 465.5, 449.5, 435.5, 413.4, 374.7, 372.5, 379.9, 366.7, 365.2]],
  [1280, [469.8, 467.5, 450.7, 446.3, 418.1, 375.2, 382.1, 385.3, 375.6, 370.1]],
  [2560, [468.9, 467.7, 456.9, 436.4, 420.3, 373.1, 363.1, 360.3, 353.0, 359.3]],
]);

/** The errors of one cell, on each split. */
type Runs = (trips: number, bins: number) => Errors[];

const meanOf = (runs: Errors[], method: keyof Errors): number => average(runs.map((errors) => errors[method]));

function splitOf(all: DataValue<"citibike">, size: number, random: Random): Split {
  const short = [...all.duration.keys()].filter((i) => all.duration[i] < LONGEST);
  const chosen = Array.from(random.permutation(short.length, TEST_TRIPS + size), (i) => short[i]);
  const columns = [all.startLongitude, all.startLatitude, all.endLongitude, all.endLatitude];
  const take = (rows: number[]): Trips => ({
    x: columns.map((column) => rows.map((i) => column[i])),
    y: rows.map((i) => all.duration[i]),
  });
  return { test: take(chosen.slice(0, TEST_TRIPS)), training: take(chosen.slice(TEST_TRIPS)) };
}

function paperTable(sizes: number[], runs: Runs): Table {
  return table({
    columns: ["trips", ...BINS.flatMap((bins) => PAIR.map((method) => `${bins}⁴ ${method}`))],
    rows: sizes.map((trips) => [trips, ...BINS.flatMap((bins) => PAIR.map((name) => meanOf(runs(trips, bins), name)))]),
  });
}

function gainTable(sizes: number[], runs: Runs, random: Random): Table {
  return table(sizes.flatMap((trips) =>
    BINS.map((bins) => {
      const cell = runs(trips, bins), gains = cell.map((errors) => errors.Centroid - errors.Integral);
      const interval = gains.length > 1 && bootstrap(gains, average, { random: random.stream(trips, bins) });
      const methods = (["Constant", "Simple", ...PAIR] as const).map((name) => [name, meanOf(cell, name)]);
      return {
        trips,
        bins: `${bins}⁴`,
        ...Object.fromEntries(methods),
        gain: Number(average(gains).toFixed(1)),
        ...interval && { lower: Number(interval.lower.toFixed(1)), upper: Number(interval.upper.toFixed(1)) },
      };
    })
  ));
}

function drawErrors(context: Context, sizes: number[], runs: Runs): void {
  const styles = [["Constant", "grey", "dashdot"], ["Simple", "black", "dot"], ["Centroid", 0, "dash"], [
    "Integral",
    1,
    "solid",
  ]] as const;
  const lines = sizes.map((trips) =>
    styles.map(([name, colour, dash]) => {
      const y = BINS.map((bins) => meanOf(runs(trips, bins), name));
      return { kind: "line", name, x: BINS, y, colour, dash } as const;
    })
  );
  const [low, high] = extent(lines.flat().flatMap(({ y }) => y));
  const charts = sizes.map((trips, i) =>
    chart({ title: `${trips} trips`, x: "Bins per axis", y: "MAE (s)", yRange: [low - 10, high + 10] }, lines[i])
  );
  context.figure("errors", panels(charts, { columns: 3 }), {
    caption: "Table 3 as a figure, with the bin heights (Simple) and the overall mean duration (Constant).",
  });
}

export default {
  title: "Bicycle trips in four dimensions",
  question:
    "From mean durations on a grid of start and end positions, how well can a new trip's duration be predicted?",
  paper: "Smith, Lawrence and Álvarez, Gaussian Process Regression for Binned Data, section 5.4",
  async run(context) {
    const { value } = await context.data("citibike");
    const sizes = context.full ? [...PRINTED.keys()] : [80, 320, 1280], repeats = context.full ? 20 : 1;
    context.settings({
      trips: sizes,
      bins: BINS,
      repeats,
      testTrips: TEST_TRIPS,
      longest: LONGEST,
      printedL: PRINTED_L,
    });
    const splits = Array.from({ length: repeats }, (_, r) => splitOf(value, sizes.at(-1)!, context.random.stream(r)));

    const score = async (label: string, asPrinted: boolean): Promise<Runs> => {
      const cells = splits.flatMap((_, split) =>
        sizes.flatMap((trips) => BINS.map((bins): Cell => ({ split, trips, bins, asPrinted })))
      );
      const task = { module: import.meta.resolve("./scores.ts"), name: "scoreCell" };
      const errors = await context.replicates<Errors>(label, task, cells, splits);
      return (trips, bins) => errors.filter((_, i) => cells[i].trips === trips && cells[i].bins === bins);
    };
    const ours = await score("Four coordinates", false), printed = await score("The printed layout", true);

    const basis = `Mean absolute error in seconds on ${TEST_TRIPS} held-out trips, ` +
      (repeats > 1 ? `averaged over ${repeats} samples.` : "from one sample.");
    drawErrors(context, sizes, ours);
    context.table("errors", paperTable(sizes, ours).withNote(basis), {
      caption: "Table 3, on the four coordinates and n⁴ bins. Every hyperparameter is learned from the bins alone.",
    });
    context.table("as-printed", paperTable(sizes, printed).withNote(basis), {
      caption:
        `Table 3 with the same noise, in the layout of the author's code: (n − 1)⁴ bins, no start longitude, and l = ${PRINTED_L}°.`,
    });
    context.table("gains", gainTable(sizes, ours, context.random.stream("gains")).withNote(basis), {
      caption: "All four methods. The gain is the centroid method's error less the integral method's" +
        (repeats > 1 ? ", with a 95% bootstrap interval over the samples." : "."),
    });

    const cells = sizes.flatMap((trips) => BINS.map((bins) => ours(trips, bins)));
    const wins = cells.filter((cell) => meanOf(cell, "Integral") < meanOf(cell, "Centroid")).length;
    const [integral, centroid, constant] = (["Integral", "Centroid", "Constant"] as const)
      .map((method) => meanOf(cells.flat(), method).toFixed(0));
    context.finding(
      `The integral kernel beats the bins' centroids in ${wins} of ${cells.length} settings. Its mean error is ` +
        `${integral} s, against ${centroid} s for centroids and ${constant} s for one guess for every trip.`,
      "errors",
    );

    for (const trips of sizes) {
      BINS.forEach((bins, b) =>
        PAIR.forEach((method, m) =>
          context.compare({
            quantity: `MAE (s), ${trips} trips in ${bins}⁴ bins: ${method}`,
            published: PRINTED.get(trips)![2 * b + m],
            ours: meanOf(printed(trips, bins), method),
            // Three standard errors of an MAE over 1,000 trips.
            tolerance: { relative: 0.1 },
            comparable: false,
            note: `The paper's trips are of June and ours of September. Ours is in its layout; on four coordinates ` +
              `and ${bins}⁴ bins it is ${meanOf(ours(trips, bins), method).toFixed(1)}.`,
          })
        )
      );
    }
  },
} satisfies Experiment;
