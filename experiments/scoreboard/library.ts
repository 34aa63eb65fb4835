/** Calls the library as a user would, and turns its results into answers. */
import { areal, InputError, type Series, ungroup, type Ungrouping, ungroupStatistics } from "unbin";
import { type Answer, LEVELS, mapAnswer, type Outcome } from "./job.ts";

/** Options are not typed here, so that a job may ask for one that the library refuses. */
export type Options = Record<string, unknown>;
type Figures = ReturnType<Ungrouping["statistics"]>["figures"];
export type Table = Series & { period?: number; mean?: number };

/** Draws for each statistic. The default takes too long over hundreds of series, and these cost a point of coverage. */
const DRAWS = 200;

function answerOf(result: Pick<Ungrouping, "estimate" | "lower" | "upper" | "level" | "interval">): Answer {
  const intervals = LEVELS.map((level) => {
    const { lower, upper } = level === result.level ? result : result.interval(level);
    return { lower: Array.from(lower), upper: Array.from(upper) };
  });
  return { estimate: Array.from(result.estimate), intervals };
}

/** Gives a refusal in place of throwing it. Any other error is a fault. */
export async function orRefusal<T>(attempt: () => T | Promise<T>): Promise<T | InputError> {
  try {
    return await attempt();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** One fit of all the tables, whose result is cut into `count` answers of equal length. */
export async function ungroupTogether(tables: Table[], options: Options, count = tables.length): Promise<Answer[]> {
  const whole = answerOf(await ungroup(tables, options));
  const size = whole.estimate.length / count;
  return Array.from({ length: count }, (_, k) => mapAnswer(whole, (values) => values.slice(k * size, (k + 1) * size)));
}

/** Tries all the tables in one call. If that is refused it tries each alone, to find which of them are. */
async function allOrEach<T>(tables: Table[], fit: (tables: Table[]) => Promise<T[]>): Promise<(T | InputError)[]> {
  const all = await orRefusal(() => fit(tables));
  if (!(all instanceof InputError)) return all;
  const each: (T | InputError)[] = [];
  for (const table of tables) each.push(await orRefusal(async () => (await fit([table]))[0]));
  return each;
}

/** An outcome for each of some tables that do not need one another. */
export function ungroupEach(tables: Table[], options: Options = {}): Promise<Outcome[]> {
  return allOrEach(tables, (some) => ungroupTogether(some, options));
}

/** Fits all the tables, and gives the named statistics of those at the positions `wanted`. */
export async function statisticsOf(
  tables: Table[],
  options: Options,
  { names, wanted }: { names: string[]; wanted: number[] },
): Promise<Outcome[]> {
  const results = await allOrEach(tables, async (some) => {
    const result = await ungroup(some, options);
    return some.map((_, k) => (): Ungrouping => result.select(k));
  });
  const outcomes: Outcome[] = [];
  for (const k of wanted) {
    const select = results[k];
    outcomes.push(select instanceof InputError ? select : await orRefusal(() => figuresOf(select(), names)));
  }
  return outcomes;
}

/** The named statistics of all the tables, as `--statistics` gives them. */
export function statisticsOfAll(tables: Table[], options: Options, names: string[]): Promise<Outcome[]> {
  return allOrEach(tables, async (some) => {
    const byLevel: Figures[][] = [];
    for (const level of LEVELS) {
      byLevel.push((await ungroupStatistics(some, { ...options, level })).series.map(({ figures }) => figures));
    }
    return some.map((_, k) => answerFrom(byLevel.map((series) => series[k]), names));
  });
}

function figuresOf(result: Ungrouping, names: string[]): Answer {
  return answerFrom(LEVELS.map((level) => result.statistics({ level, count: DRAWS }).figures), names);
}

/** @param all The figures at each of the levels. */
function answerFrom(all: Figures[], names: string[]): Answer {
  const byLevel = all.map((figures) => {
    const missing = names.find((name) => !(name in figures));
    if (missing) throw new InputError(`statistics gives no "${missing}".`);
    return names.map((name) => figures[name]);
  });
  return {
    estimate: byLevel[0].map(({ estimate }) => estimate),
    intervals: byLevel.map((own) => ({ lower: own.map(({ lower }) => lower), upper: own.map(({ upper }) => upper) })),
  };
}

/** The values of the target zones. */
export async function transfer(source: Parameters<typeof areal>[0], target: Options): Promise<Answer> {
  return answerOf(await areal(source, target as Parameters<typeof areal>[1]));
}
