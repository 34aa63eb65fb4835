import { InputError } from "../../base/errors.ts";
import { normalQuantile } from "../../math/special.ts";
import type { Faults, Frame } from "../table/frame.ts";
import { textOf } from "../formats/grid.ts";
import { matching, partsOf } from "../text/lookup.ts";
import { fold, isYear, mentions, quoted, vocabulary, words } from "../text/words.ts";
import type { ReadBinsOptions } from "./options.ts";

/** Names that say "the value" and no more. */
export const VALUE = vocabulary(
  `count counts value values obsvalue observation estimate frequency freq wert valeur valor
  valore waarde wartość hodnota`,
);
const NUMBER = vocabulary("n number anzahl nombre número aantal effectif");
const MEAN = vocabulary("mean average avg mittelwert durchschnitt moyenne moyen media promedio");
const DERIVED = vocabulary(`% percent percentage pct share proportion prozent anteil pourcentage porcentaje percentuale
  cumulative cum cumul kumuliert`);
const AUXILIARY = vocabulary("exposure exposures variance var lower upper low high lo hi min max ci lcl ucl cv rse");
const CONFIDENCE = vocabulary(`confidence credible uncertainty ci cl ui lci uci lcl ucl ic ki konfidenzintervall
  konfidenzgrenze confiance confianza confidenza confiança betrouwbaarheidsinterval`);
const IDENTIFIER = vocabulary(
  `id code codes fips geoid index key nr no row sex gender region area district zone county state
  country group series geo location loc flag status decimals version span width int interval mid midpoint unnamed sort order`,
);
const YEAR = vocabulary(
  "year yr jahr année año ano anno jaar rok år vuosi év год time period date cohort month quarter",
);
const MARGIN = /\b(?:margins? of errors?|moe|margin|marge d.erreur|margen de error|fehlermarge)\b|±|\+\/-/;
const ERROR =
  /\b(?:(?:standard|std) ?(?:errors?|err|deviation|dev)|stderr|stdev|std|s[ed]|standardfehler|erreur type|error (?:estandar|tipico)|error)\b/;

/** Whether a name is that of a margin of error or of a standard error, and what is left of it without those words. */
export function errorRole(name: string): { kind: "margin" | "error"; of: string } | undefined {
  const text = fold(name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")).replaceAll("_", " ").replace(/\bs\.([ed])\.?/, "s$1")
    .replaceAll(".", " ");
  const pattern = [MARGIN, ERROR].find((pattern) => pattern.test(text));
  if (!pattern) return undefined;
  return {
    kind: pattern === MARGIN ? "margin" : "error",
    of: subjectOf(text.replace(pattern, " ").replace(/\b9[059] ?%/, "")),
  };
}

/** A name without the words that only say that it is a value. */
export function subjectOf(name: string): string {
  return words(name).filter((word) => !VALUE.has(word) && word !== "est" && word !== "of").join(" ");
}

/** Whether a column of numbers identifies rows, as a year or a code does, and measures nothing. */
export function isIdentifier(frame: Frame, j: number): boolean {
  const all = words(partsOf(frame.names[j]).at(-1) ?? "");
  const sample = frame.rows.slice(0, 200).map((row) => textOf(row[j])).filter((text) => /^\d+(\.5)?$/.test(text));
  if (sample.some((text) => /^0\d/.test(text))) return true;
  if (!sample.length || frame.names[j].startsWith("column ") && j > 0) return false;
  const years = sample.every((text) => isYear(parseInt(text)));
  if (!frame.headers[j].some(Boolean)) {
    return years || (frame.names.length > 2 && sample.every((text, i) => Number(text) === i + Number(sample[0])));
  }
  if (all.some((word) => YEAR.has(word))) return years || all.length === 1;
  return all.length > 0 &&
    (all.every((word) => IDENTIFIER.has(word)) && all[0] !== "no" ||
      /^(id|code|start|span|width|int|mid|midpoint|order)$/.test(all.at(-1)!));
}

function prefer(list: number[], test: (j: number) => boolean): number[] {
  return list.some(test) ? list.filter(test) : list;
}

/** The columns that are most plainly values: `measures` that are no errors, bounds or percentages of others. */
export function plainColumns(frame: Frame, columns: number[], measures: number[]): number[] {
  const name = (j: number): string => frame.names[j];
  const isDerived = (j: number): boolean =>
    mentions(name(j), DERIVED) || frame.rows.slice(0, 30).some((row) => textOf(row[j]).endsWith("%"));
  return [
    (j: number) => measures.includes(j),
    (j: number) => !frame.repeats.has(j),
    (j: number) => !errorRole(name(j)),
    (j: number) => !words(name(j)).every((word) => AUXILIARY.has(word)) && !words(name(j)).includes("exposure"),
    (j: number) => !isConfidenceLimit(name(j)),
    (j: number) => !isDerived(j),
  ].reduce(prefer, columns);
}

/** Whether a column's name says that it holds a confidence interval, or an end of one. */
export function isConfidenceLimit(name: string): boolean {
  return mentions(name, CONFIDENCE) || /(?:lower|upper|low|high|lo|hi)\W*_?(?:80|9[059])\b|\b9[059] ?%/i.test(name);
}

/** The columns of values that the user means, among `measures`. `hint` ends the refusal of several. */
export function chooseValues(frame: Frame, measures: number[], { value }: ReadBinsOptions, hint = ""): number[] {
  const name = (j: number): string => frame.names[j];
  const plain = (list: number[]): number[] => plainColumns(frame, list, measures);
  const all = value === "all" && !frame.names.some((name) => fold(name) === "all");
  if (value !== undefined && !all) {
    const isCount = (j: number): boolean => [VALUE, NUMBER].some((list) => list.has(fold(partsOf(name(j)).at(-1)!)));
    return [frame.find(value, "`value`", (found) => prefer(plain(found), isCount))];
  }
  if (!measures.length) {
    throw new InputError(
      `${frame.origin.name} has bins but no column of numbers to go with them, among ${quoted(frame.names)}. ` +
        `Add one, or name it with \`value\`.`,
    );
  }
  if (all) return plain(measures);
  const choices = prefer(plain(measures), (j) => frame.headers[j].some((part) => VALUE.has(words(part).join(""))));
  if (choices.length === 1) return choices;
  throw new InputError(
    `${frame.origin.name} has several columns of values. Choose one with \`value\`: ${
      quoted(choices.map(name), 30)
    }. ` +
      `Or give \`value: "all"\` for a series from each.${hint}`,
  );
}

/** Whether a column's name says that it holds means. */
export function isMean(name: string): boolean {
  return mentions(name, MEAN);
}

/** The standard error of each row's value, NaN where it is missing. */
export interface Errors {
  sd: Float64Array;
  /** Whether the user asked for them, so that a missing one is an error. */
  required?: boolean;
  /** The columns that they come from. */
  columns: number[];
}

/** Standard errors from the rows of a column of margins or of errors. */
export function readErrors(
  frame: Frame,
  j: number,
  rows: number[],
  { kind, level = 0.9, faults }: { kind: "margin" | "error"; level?: number; faults: Faults },
): Float64Array {
  const values = frame.numbers(j, rows, faults);
  const z = kind === "margin" ? normalQuantile((1 + level) / 2) : 1;
  if (kind === "margin") {
    frame.note(
      `Margins of error are at ${+(100 * level).toFixed(3)}% (\`marginLevel\`), so each is divided by ${z.toFixed(3)}.`,
    );
  }
  for (const i of rows) {
    // The US Census Bureau's mark for an estimate that is controlled, and so has no sampling error.
    if (frame.rows[i][j] === "*****") values[i] = 0;
    if (values[i] < 0) {
      frame.refuse(i, `the error ${values[i]} in "${frame.names[j]}" is negative. Correct it.`, faults);
    }
    values[i] /= z;
  }
  return values;
}

/** The standard errors of a column of values: those that the user names, or those that plainly belong to it. */
export function findErrors(
  frame: Frame,
  { value, measures, rows, faults }: { value: number; measures: number[]; rows: number[]; faults: Faults },
  { error, margin, marginLevel }: ReadBinsOptions,
): Errors | undefined {
  if (error === "none") return undefined;
  const { names } = frame;
  const given = error ?? margin;
  const others = measures.filter((j) => j !== value && !frame.repeats.has(j));
  const named = (...wanted: string[]): number | undefined => others.find((j) => wanted.includes(fold(names[j])));
  const [count, spread] = [named("count", "n"), named("variance", "var", "sd", "std", "stdev")];
  const belongs = (j: number): boolean => {
    const role = errorRole(names[j]);
    if (!role) return false;
    const parent = (k: number): string => partsOf(names[k]).slice(0, -1).join();
    const bare = errorRole(partsOf(names[j]).at(-1)!)?.of === "" && parent(j) === parent(value);
    if (role.of !== "" && role.of === subjectOf(names[value])) return true;
    const rivals = others.filter((k) => !errorRole(names[k]) && !/^exposure/i.test(names[k]));
    return bare &&
      (j === value + 1 || !rivals.length ||
        (!parent(j) && VALUE.has(fold(names[value])) && !rivals.some((k) => isMean(names[k]) || k === j - 1)));
  };
  const own = others.filter((j) => j !== spread || !isMean(names[value]) || count === undefined).find(belongs);
  const j = given === undefined
    ? own
    : frame.find(given, error === undefined ? "`margin`" : "`error`", (found) =>
      own !== undefined && found.includes(own) ? [own] : found);
  if (j !== undefined) {
    const kind = given === undefined ? errorRole(names[j])!.kind : error === undefined ? "margin" : "error";
    frame.note(
      `The values are uncertain, with ${kind === "margin" ? "margins of error" : "standard errors"} in "${
        names[j]
      }" (\`error: "none"\` ignores them).`,
    );
    const stated = /\b(9[059]) ?%/.exec(names[j]);
    return {
      sd: readErrors(frame, j, rows, {
        kind,
        faults,
        level: marginLevel ?? (stated ? Number(stated[1]) / 100 : undefined),
      }),
      required: given !== undefined,
      columns: [j],
    };
  }
  if (!isMean(names[value]) || count === undefined || spread === undefined) return undefined;
  return { sd: errorsOfMeans(frame, { count, spread, faults }, rows), columns: [count, spread] };
}

/** sd = √(variance / count). A bin of one item has no variance of its own, and takes that pooled over the others. */
function errorsOfMeans(
  frame: Frame,
  { count, spread, faults }: { count: number; spread: number; faults: Faults },
  rows: number[],
): Float64Array {
  const counts = frame.numbers(count, rows, faults);
  const squared = matching([frame.names[spread]], "var").length === 0;
  const variances = readErrors(frame, spread, rows, { kind: "error", faults }).map((x) => squared ? x * x : x);
  const known = (i: number): boolean => counts[i] > 1 && variances[i] >= 0;
  const total = (term: (i: number) => number): number => rows.filter(known).reduce((sum, i) => sum + term(i), 0);
  const pooled = total((i) => (counts[i] - 1) * variances[i]) / total((i) => counts[i] - 1);
  frame.note(`The standard error of each mean comes from "${frame.names[spread]}" and "${frame.names[count]}".`);
  if (rows.some((i) => counts[i] > 0 && !known(i))) {
    frame.note("Bins with no variance of their own take the pooled variance.");
  }
  return counts.map((n, i) => Math.sqrt((known(i) ? variances[i] : pooled) / n));
}
