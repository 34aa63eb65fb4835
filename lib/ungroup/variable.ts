/** What the binned variable is, and where its open bin ends. */
import { InputError } from "../base/errors.ts";
import { extent, sum } from "../math/statistics.ts";
import { roundNumber, tidy } from "./edges.ts";
import { standsAlone } from "./incomes/cuts.ts";
import { cumulativeHazard, TYPICAL } from "./priors/mortality.ts";
import type { Bins, Settings, Variable } from "./series.ts";

/** The prior probability of each variable. */
export type Variables = Record<Variable, number>;

const NONE: Variables = { age: 0, income: 0, time: 0, other: 0 };
/** An open bin of ages is spread up to this age, and no table of ages has an edge past OLDEST_EDGE. */
const OLDEST = 110;
const OLDEST_EDGE = 125;
/** No population has lived longer than this life table says. */
const LONGEST_LIVED = { ...TYPICAL, modalAge: 94 };
/** Among the living, the very old are at most this share as common as among those deaths. */
const FEWER_LIVING = 0.08;
/** The new bins reach at most so many times the closed bands' span past them, and further as the open band fills. */
const SHOWN_TAIL = { least: 2, full: 10 };

const NAMES: [Variable, RegExp][] = [
  [
    "age",
    /(^|[^\p{L}])(ages?|aged|alter\p{L}*|âges?|edad|età|idade|[åa]lder|ikä|leeftijd|wiek|věk|возраст)($|[^\p{L}])|年齢|年龄|연령|^age/iu,
  ],
  ["income", /income|wage|earning|salar|einkommen|revenu|ingreso|renda|reddito|inkomst|доход|所得|収入|收入|소득/iu],
  [
    "time",
    /^(\p{L}+[ _])?(years?|quarters?|months?|weeks?|days?|dates?|jahr|ann[ée]e|año|anno|jaar|år|rok|год|年)$|^(time|period)$/iu,
  ],
];

/** The variable that an axis's name says it is, if it says. */
export function variableNamed(axis: string | undefined): Variable | undefined {
  return NAMES.find(([, pattern]) => pattern.test(axis ?? ""))?.[0];
}

/** 0 up to `from`, 1 beyond `to`, and smooth between. */
function ramp(x: number, from: number, to: number): number {
  const t = Math.min(Math.max((x - from) / (to - from), 0), 1);
  return t * t * (3 - 2 * t);
}

/** Whether the open bin holds no more than the survivors of the bin before it could. It is 1 if so, and fades to 0. */
function survivable({ from, to, values, sd }: Bins): number {
  const last = from.length - 1;
  if (last === 0) return 1;
  const alive = (age: number): number => Math.exp(-cumulativeHazard(LONGEST_LIVED, age));
  // Deaths are the most top-heavy count by age. Those under 60 are too few to compare with, so they count as 60.
  const [start, edge] = [from[last - 1], from[last]];
  // Only such deaths have many at 100+ beside a band as wide as 75–99, and those two bands then hold most of them.
  const oldShare = (values[last - 1] + values[last]) / sum(values) || 0;
  const isLiving = ramp(edge, 90, 100) * ramp(edge - start, 10, 20) * (1 - ramp(oldShare, 0.45, 0.7));
  const most = alive(edge) / (alive(start) - alive(to[last - 1])) * FEWER_LIVING ** isLiving;
  const chance = 2 * (Math.sqrt(Math.abs(values[last])) + sd[last] + sd[last - 1]) *
    Number(values.every(Number.isInteger) || sd[last] > 0);
  const ratio = Math.max(0, values[last] - chance) /
    Math.max(values[last - 1], 1e-3 * Math.abs(sum(values)) / last, Number.MIN_VALUE);
  return 1 - ramp(ratio / most, 1, 2);
}

/** How much the edges are like those of ages: whole years, from birth or adulthood into old age. */
function likeAges(bins: Bins): number {
  const { from, to } = bins;
  const isOpen = to.at(-1) === Infinity;
  const top = isOpen ? from.at(-1)! : extent(to)[1];
  const offWhole = Math.max(...from.map((edge) => Math.abs(edge - Math.round(edge))));
  const range = from[0] < 0
    ? 0
    : ramp(top, isOpen ? 40 : 50, isOpen ? 45 : 60) * (1 - ramp(top, OLDEST_EDGE - 10, OLDEST_EDGE));
  return range && range * (1 - ramp(offWhole, 0.01, 0.1)) * (isOpen ? survivable(bins) : 1);
}

/** The variable that was stated, or else what the table itself supports. */
export function variablesOf(bins: Bins, { variable, kind }: Pick<Settings, "variable" | "kind">): Variables {
  if (variable) return { ...NONE, [variable]: 1 };
  const { from, to } = bins;
  const last = from.length - 1;
  const age = last > OLDEST_EDGE ? 0 : likeAges(bins);
  const isOpen = to[last] === Infinity;
  const widening = isOpen ? 1 : ramp((to[last] - from[last]) / (to[0] - from[0]), 2, 5);
  const income = kind === "count" && from[0] >= 0 ? (1 - age) * widening : 0;
  // A closed table that looks like ages may still be of marks or of years.
  return { ...NONE, age: isOpen ? age : 0.8 * age, income, other: 1 - income - (isOpen ? age : 0.8 * age) };
}

/** The limit of an open last bin when none is given, and the reason for it. */
export function chooseUpper(bins: Bins, settings: Settings): [number, string] {
  const { from, to, values } = bins;
  const last = from.length - 1;
  const edge = from[last];
  const isAge = variablesOf(bins, settings).age === 1;
  const ends = (limit: number | undefined): limit is number => limit! > edge && limit! < Infinity;
  const profiles = { exposure: settings.exposure, reference: settings.references[0], "sums": settings.sums };
  for (const [name, profile] of Object.entries(profiles)) {
    if (ends(profile?.to.at(-1))) return [profile.to.at(-1)!, `where the ${name} end${name === "sums" ? "" : "s"}`];
  }
  // Edges that stop at 67 ask about the young, and do not say that nobody is older.
  const lastEdge = settings.edges?.at(-1);
  if (ends(lastEdge) && (lastEdge >= 100 || !isAge)) return [lastEdge, "the last of the edges"];
  if (isAge) {
    return [Math.max(OLDEST, edge + 10), settings.variable ? "as for ages" : "as for ages, which the table looks like"];
  }
  if (last === 0) throw new InputError(`The only bin, from ${edge}, is open. Say where it ends with \`upper\`.`);
  const width = to[last - 1] - from[last - 1];
  if (settings.kind === "mean" || settings.kind === "share") {
    return [tidy(edge + 2 * width), "twice the width of the bin before"];
  }
  // The length that the open bin would have at the density of the bin before it. A falling tail needs several times that.
  let length = width * Math.min(Math.abs(values[last] / values[last - 1]) || 0, 20);
  const mean = bins.mean ?? settings.mean;
  if (mean !== undefined && values[last] > 0) {
    const closed = sum(values.subarray(0, last).map((value, i) => value * (from[i] + to[i]) / 2));
    length = Math.max(length, (mean * sum(values) - closed) / values[last] - edge);
  }
  // The last new bin of incomes holds all the rest, so they need only go as far as there is anything to see.
  const goesOn = variablesOf(bins, settings).income > 0 && standsAlone(bins, settings);
  const shown = (edge - from[0]) * (SHOWN_TAIL.least + SHOWN_TAIL.full * (Math.abs(values[last] / sum(values)) || 0));
  const reach = Math.max(2 * width, Math.min(8 * length, goesOn ? shown : Infinity));
  const round = roundNumber(reach / 2);
  return [tidy(Math.ceil((edge + reach) / round) * round), "far enough for its count to tail off"];
}
