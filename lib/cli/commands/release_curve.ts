import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.ts";
import { publicColumn } from "../../io/records/public_column.ts";
import { extent } from "../../math/statistics.ts";
import { CURVE_MECHANISMS, CURVE_OPTIONS } from "../../privacy/curve/design.ts";
import { withGuarantee } from "../../privacy/guarantee.ts";
import { planRelease, releaseCurve, type ReleaseCurveOptions } from "../../privacy/mod.ts";
import { KERNELS, number, numberList } from "../flags.ts";
import { showPlan } from "./release_plan.ts";
import { addRowsArgument, checkApart, publishedName } from "./release_rows.ts";
import { addReleaseFlags, checkFlags, publish, readPrivate, releaseOptions } from "./release_shared.ts";
import type { ReleaseFlags } from "./release_shared.ts";

type CurveFlags = ReleaseFlags & Omit<ReleaseCurveOptions, keyof ReleaseFlags> & { x: string; y: string };

async function curve(file: string | undefined, flags: CurveFlags): Promise<void> {
  checkFlags(flags);
  const sheet = await readPrivate(file, flags);
  const xName = publishedName(sheet, flags.x, "--x");
  const yName = publishedName(sheet, flags.y, "--y");
  checkApart(sheet, ["--y", flags.y], { "--x": flags.x, "--person": flags.person });
  const { values: x, notes } = publicColumn(sheet, { column: flags.x });
  const known = x.filter((value) => !Number.isNaN(value));
  if (new Set(known).size < 2) {
    throw new InputError(
      `${sheet.name} has fewer than two different numbers in "${flags.x}". A curve needs two or more: check --x and --decimal.`,
    );
  }
  const { random, ...paid } = releaseOptions(sheet, flags);
  const typed = Object.fromEntries(Object.entries(flags).filter(([name]) => CURVE_OPTIONS.includes(name)));
  const options = { ...typed, ...paid, bounds: flags.bounds } as ReleaseCurveOptions;
  if (flags.dryRun) return showPlan(planRelease("curve", { ...options, x, targetError: flags.targetError }), flags);

  const release = await releaseCurve(x, sheet.numbers(flags.y), { ...options, random });
  const { measurements, mean, lower, upper, guarantee } = release;
  await publish(sheet, {
    release,
    rows: withGuarantee({
      columns: ["x", "estimate", "lower", "upper"],
      rows: measurements.map(({ region }, i) => [region.low[0], mean[i], lower[i], upper[i]]),
    }, guarantee),
    saved: release.whole,
    what: `Curve of "${yName}" on "${xName}"`,
    notes: [
      ...notes,
      `"${xName}" is public, and any row without it, or that does not fit the header, may be left out. Any "${yName}" ` +
      "outside the bounds is clamped, and any that is not a finite number becomes their middle, without notice.",
      ...release.notes,
      `The privacy noise has a standard deviation of up to ${Number(extent(release.noiseSd)[1].toPrecision(3))}.`,
    ],
    axes: { x: xName, y: yName },
    people: known.length,
  }, flags);
}

export function addCurve(release: Command): void {
  const command = addRowsArgument(release.command("curve"))
    .description("release a smooth curve of a private column against a public one")
    .requiredOption("--x <column>", "the public column")
    .requiredOption("--y <column>", "the private column")
    .requiredOption("--bounds <low,high>", "the range that y is known to lie in", numberList("--bounds"))
    .option("--delta <d>", "the most δ to spend, well below 1 ÷ the rows; bins need none", number("--delta"))
    .option("--change <n>", "the most that one person can change a y, if less than the range", number("--change"))
    .addOption(
      new Option("--mechanism <name>", "smoothed noisy means, cloaking, or a whole function; the best unless given")
        .choices(CURVE_MECHANISMS),
    )
    .option("--bins <n>", "the most bins of x; chosen from x, ε and the bounds unless given", number("--bins"))
    .option("--points <n>", "how many evenly spaced x to print; 101 unless given", number("--points"))
    .addOption(new Option("--at <x,…>", "print these x instead").argParser(numberList("--at")).conflicts("points"))
    .option("--level <p>", "the probability that lower and upper enclose; 0.95 unless given", number("--level"))
    .optionsGroup("The model (choose it without looking at y; bins learn what is not given from their noisy means):")
    .addOption(new Option("--kernel <name>", "matern32 for bins, and otherwise matern52").choices(Object.keys(KERNELS)))
    .option("--lengthscale <n>", "without bins, a fifth of the range of x unless given", number("--lengthscale"))
    .option("--mean <n>", "the prior mean; the middle of the bounds unless given", number("--mean"))
    .option(
      "--signal-sd <n>",
      "the curve's spread; without bins, a quarter of the bounds' width",
      number("--signal-sd"),
    )
    .option("--noise-sd <n>", "the scatter of y about the curve; the same default", number("--noise-sd"))
    .option("--inducing <n>", "without bins, the inducing points: 20, or 0 for the full model", number("--inducing"))
    .optionsGroup("Options:");
  addReleaseFlags(command).action(curve).addHelpText(
    "after",
    "\nExample:\n  unbin release curve children.csv --x age --y weight --bounds 2,60 --epsilon 1",
  );
}
