import { isNamed } from "../../io/records/header.ts";
import { type Command, Option } from "commander";
import { positive, whole } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { gp, type Prior } from "../../gp/mod.ts";
import type { PrivateSheet } from "../../io/records/private_sheet.ts";
import { publicColumn } from "../../io/records/public_column.ts";
import { extent, linspace } from "../../math/statistics.ts";
import { withGuarantee } from "../../privacy/guarantee.ts";
import { releaseCloaked, releaseFunction } from "../../privacy/mod.ts";
import { rangeOf } from "../../privacy/options.ts";
import { at } from "../../regions/mod.ts";
import { brief } from "../../regions/region.ts";
import { KERNELS, number, numberList } from "../flags.ts";
import { addReleaseFlags, publish, publishedName, readPrivate, releaseOptions } from "./release_shared.ts";
import type { ReleaseFlags } from "./release_shared.ts";

const MOST_POINTS = 2000;

interface CurveFlags extends ReleaseFlags {
  x: string;
  y: string;
  bounds: [number, number];
  delta: number;
  change?: number;
  mechanism: "cloaking" | "function";
  points: number;
  at?: number[];
  level?: number;
  kernel: keyof typeof KERNELS;
  lengthscale?: number;
  mean?: number;
  signalSd?: number;
  noiseSd?: number;
  inducing: number;
}

/** The rows that have an x, and what may be said about the others. */
function publicRows(sheet: PrivateSheet, column: string): { rows: number[]; x: number[]; notes: string[] } {
  const { values, notes } = publicColumn(sheet, { column });
  const rows = [...values.keys()].filter((i) => !Number.isNaN(values[i]));
  const x = rows.map((i) => values[i]);
  if (new Set(x).size > 1) return { rows, x, notes };
  throw new InputError(
    `${sheet.name} has fewer than two different numbers in "${column}". A curve needs two or more: check --x and --decimal.`,
  );
}

/** Whether two names find one column. JSON has no header, so there each record must be kept from giving its y as x. */
function isSameColumn({ source }: PrivateSheet, x: string, y: string): boolean {
  if (source.position) return source.position({ column: x }) === source.position({ column: y });
  return isNamed(x, y) || isNamed(y, x);
}

/** The model, from the flags, the bounds and the range of x: all public. */
function modelOf(flags: CurveFlags, [from, to]: number[]): { prior: Prior; noise: number; words: string } {
  const { low, high } = rangeOf(flags), mean = flags.mean ?? (low + high) / 2;
  const lengthscale = positive(flags.lengthscale ?? (to - from) / 5, "--lengthscale");
  const signal = positive(flags.signalSd ?? (high - low) / 4, "--signal-sd");
  const scatter = positive(flags.noiseSd ?? (high - low) / 4, "--noise-sd");
  const count = pointCount(flags.inducing, "--inducing", 0),
    places = count === 1 ? [(from + to) / 2] : linspace(from, to, count);
  const inducing = count ? places.map((x) => at(x)) : undefined;
  return {
    prior: gp(KERNELS[flags.kernel]({ variance: signal ** 2, lengthscale }), { mean, inducing }),
    noise: scatter ** 2,
    words:
      `The model owes nothing to the private values: --kernel ${flags.kernel} --lengthscale ${brief(lengthscale)} ` +
      `--mean ${brief(mean)} --signal-sd ${brief(signal)} --noise-sd ${brief(scatter)} --inducing ${count}.`,
  };
}

function pointCount(value: number, flag: string, least: number): number {
  if (whole(value, flag, least) <= MOST_POINTS) return value;
  throw new InputError(`${flag} is ${value}, and the limit is ${MOST_POINTS}. Give fewer.`);
}

async function curve(file: string, flags: CurveFlags): Promise<void> {
  const sheet = await readPrivate(file, flags);
  const xName = publishedName(sheet, flags.x, "--x");
  const yName = publishedName(sheet, flags.y, "--y");
  if (isSameColumn(sheet, flags.x, flags.y)) {
    throw new InputError(`--x and --y are both "${xName}", but x is public. Name another column.`);
  }
  const { rows, x, notes } = publicRows(sheet, flags.x);
  const column = sheet.numbers(flags.y);
  const [from, to] = extent(x);
  const { prior, noise, words } = modelOf(flags, [from, to]), { bounds, change, delta, level } = flags;
  const places = flags.at ?? linspace(from, to, pointCount(flags.points, "--points", 2));
  const questions = places.map((place) => at(place));
  const data = [prior, x.map((place) => at(place)), rows.map((i) => column[i])] as const;
  const options = { ...releaseOptions(flags), bounds, change, delta, noise };
  const release = flags.mechanism === "function"
    ? releaseFunction(...data, options)
    : releaseCloaked(...data, { ...options, questions, level });
  const answers = "predict" in release ? release.predict(questions, { level }) : release;
  await publish(sheet, {
    release,
    rows: withGuarantee({
      columns: ["x", "estimate", "lower", "upper"],
      rows: places.map((place, i) => [place, answers.mean[i], answers.lower[i], answers.upper[i]]),
    }, release.guarantee),
    what: `Curve of "${yName}" on "${xName}"`,
    notes: [
      ...notes,
      `"${xName}" is public, and any row without it, or that does not fit the header, may be left out. Any "${yName}" outside the bounds is clamped, and any ` +
      `that is not a finite number becomes their middle, without notice.`,
      words,
      `The privacy noise has a standard deviation of up to ${Number(extent(answers.noiseSd)[1].toPrecision(3))}.`,
    ],
    axes: { x: xName, y: yName },
    people: rows.length,
  }, flags);
}

export function addCurve(release: Command): void {
  const command = release.command("curve")
    .description("release a smooth curve of a private column against a public one")
    .argument("<file>", "a table with a header and a row for each person, or - for standard input")
    .requiredOption("--x <column>", "the public column")
    .requiredOption("--y <column>", "the private column")
    .requiredOption("--bounds <low,high>", "the range that y is known to lie in", numberList("--bounds"))
    .requiredOption("--delta <d>", "the δ of the guarantee, well below 1 ÷ the rows", number("--delta"))
    .option("--change <n>", "the most that one person can change a y, if less than the range", number("--change"))
    .addOption(
      new Option("--mechanism <name>", "cloaking for the printed points, or the whole function, which is noisier")
        .choices(["cloaking", "function"]).default("cloaking"),
    )
    .option("--points <n>", "how many evenly spaced x to print", number("--points"), 101)
    .addOption(new Option("--at <x,…>", "print these x instead").argParser(numberList("--at")).conflicts("points"))
    .option("--level <p>", "the probability that lower and upper enclose; 0.95 unless given", number("--level"))
    .optionsGroup("The model (choose it without looking at y):")
    .addOption(
      new Option("--kernel <name>", "how smooth the curve is").choices(Object.keys(KERNELS)).default("matern52"),
    )
    .option("--lengthscale <n>", "a fifth of the range of x unless given", number("--lengthscale"))
    .option("--mean <n>", "the prior mean; the middle of the bounds unless given", number("--mean"))
    .option("--signal-sd <n>", "the curve's spread; a quarter of the bounds' width unless given", number("--signal-sd"))
    .option("--noise-sd <n>", "the scatter of y about the curve; the same default", number("--noise-sd"))
    .option("--inducing <n>", "evenly spaced inducing points, or 0 for the full model", number("--inducing"), 20)
    .optionsGroup("Options:");
  addReleaseFlags(command).action(curve).addHelpText(
    "after",
    "\nExample:\n  unbin release curve children.csv --x age --y weight --bounds 2,60 --epsilon 1 --delta 1e-6",
  );
}
