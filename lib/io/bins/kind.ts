/** Whether the values add up over the bins, as counts and shares of a whole do, or average, as rates and means do. */
import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { sum } from "../../math/statistics.ts";
import { textOf } from "../formats/grid.ts";
import { toNumber } from "../text/cells.ts";
import { fold, mentions, quoted, vocabulary } from "../text/words.ts";
import type { Axis } from "./axis.ts";
import { agreeingTotal, type Draft, valuesOf } from "./draft.ts";
import { isMean } from "./roles.ts";
import { addsUp, liesAmong } from "./sums.ts";
import { CUMULATIVE } from "./vocabulary.ts";

const RATE = vocabulary(`rate rates ratio ratios prevalence probability density mx qx nmx nqx asfr asmr asdr raten quote
  quoten ziffer taux tasa tasas tasso tassi taxa taxas współczynnik míra коэффициент`);
const SHARE = vocabulary(
  `% percent percentage percentages pct share shares proportion proportions fraction prozent anteil
  anteile pourcentage porcentaje percentuale percentagem percentual procent prosent prosentti andel aandeel osuus odsetek
  podíl процент процентах доля`,
);
/** Words that mark values as counts, though "rate" stands beside them: "Number of higher rate taxpayers". */
const COUNT = vocabulary(
  "number numbers count counts thousand thousands million millions anzahl nombre número aantal antal",
);

/** "per 1,000", "je 100 000", "per capita". */
const PER_WORD = String.raw`(?:\b(?:per|pro|je|por|pour|pr|na)|на) ?|(?<! )/`;
const PER_BASE = "100k?|10{0,2}[ ,.']?000|cent|thousand|million|mil|mille|capita|head|person|woman";
const PER = new RegExp(String.raw`(?:${PER_WORD})(?:${PER_BASE})\b|‰|[万千]対|人当たり|명당`);
/** Compounds in German, Dutch and Swedish, and words in scripts without spaces. */
const RATE_ENDING =
  /(?:sterbe|todes|geburten|inzidenz|ts)raten?\b|\w(?:quoten?|(?<!kenn)ziffern?|cijfers?)\b|dodstal|率|율|률/;
const SHARE_ENDING = /\wanteile?\b|割合|構成比|比[例重率]|占比|百分比|비율|구성비/;
/** Eurostat's codes for per cent and for rates. */
const UNIT_CODE = /^(?:(PC)|RT|P_H?THAB)(?:_|$)/;
/** What shares of a whole add up to. */
const WHOLES = [1, 100, 1000];

/** Words that say what a series' values are. */
interface Claim {
  text: string;
  says: "mean" | "rate" | "share";
  /** Whether it is the values' own header. A title or another column may speak of something else. */
  direct: boolean;
}

type Verdict = "counts" | "parts" | "means" | "doubtful";

function meaningOf(text: string): Claim["says"] | undefined {
  const plain = fold(text.replaceAll("_", " ")).normalize();
  if (mentions(text, RATE)) return "rate";
  // A margin "at 90%" or a "10% sample" is no share.
  if (mentions(text.replace(/\d ?%/g, ""), SHARE) || SHARE_ENDING.test(plain) || PER.test(plain)) return "share";
  return RATE_ENDING.test(plain) ? "rate" : undefined;
}

/** Makes a function that finds the claim nearest to a series: in its header, its cells, its rows or a title. */
function claims({ frame, columns }: Axis): (draft: Draft) => Claim | undefined {
  const meanings = new Map<string, Claim["says"] | undefined>();
  const claim = (text: string, direct: boolean): Claim | undefined => {
    const code = direct ? null : UNIT_CODE.exec(text);
    if (!meanings.has(text)) meanings.set(text, code ? code[1] ? "share" : "rate" : meaningOf(text));
    const says = meanings.get(text);
    return says && { text, says, direct };
  };
  const naming = [...frame.names.keys()].filter((j) => !columns.includes(j) && !frame.isNumeric(j));
  // A title's "rates" are in the column that is named for them, if there is one.
  const titles = frame.names.some((name, j) => frame.isNumeric(j) && meaningOf(name)) ? [] : frame.origin.titles ?? [];
  return ({ measure: { column }, bins, name }) => {
    const header = frame.names[column];
    const cells = frame.rows[bins[0].row];
    if (isMean(header)) return { text: header, says: "mean", direct: true };
    const marked = bins.find(({ row }) => textOf(frame.rows[row][column]).includes("%"));
    const nearby = [...naming.map((j) => textOf(cells[j])), name ?? "", ...titles];
    return claim(header, true) ?? (marked && claim("%", true)) ??
      nearby.map((text) => claim(text, false)).find(Boolean);
  };
}

function most<T>(items: readonly T[], test: (item: T) => boolean): boolean {
  return items.filter(test).length > items.length / 2;
}

function areWhole(draft: Draft): boolean {
  return valuesOf(draft, draft.bins).every(Number.isInteger);
}

/** Whether the series add up to their totals. */
function areSummed(drafts: readonly Draft[]): boolean {
  const telling = drafts.filter((draft) =>
    draft.totals.length && valuesOf(draft, draft.bins).filter(Boolean).length > 1
  );
  return most(telling, (draft) => agreeingTotal(draft) !== undefined);
}

/** Whether shares make a whole: in each series, in a few series together, or with those in one other column. */
function makeWhole(drafts: readonly Draft[], { frame }: Axis): boolean {
  const partsOf = (draft: Draft): number[] => [
    ...valuesOf(draft, draft.bins),
    ...draft.unknown.map((row) => draft.measure.values[row]),
  ];
  const isWhole = (parts: number[]): boolean =>
    WHOLES.some((whole) => addsUp(parts, whole) && Math.abs(sum(parts) / whole - 1) < 0.05);
  const fullest = drafts.reduce((count, { bins }) => Math.max(count, bins.length), 0);
  const full = drafts.filter(({ bins }) => bins.length === fullest);
  if (most(full, (draft) => isWhole(partsOf(draft))) || isWhole(drafts.flatMap(partsOf))) return true;
  const [first, second] = drafts;
  if (second && isWhole([...partsOf(first), ...partsOf(second)])) return true;
  const beside = (j: number): number[] =>
    first.bins.map(({ row }) => toNumber(frame.rows[row][j], ".") || toNumber(frame.rows[row][j], ",") || 0);
  return frame.names.some((_, j) => j !== first.measure.column && isWhole([...partsOf(first), ...beside(j)]));
}

function judge(claim: Claim | undefined, drafts: readonly Draft[], axis: Axis): Verdict {
  if (areSummed(drafts)) return claim?.direct && claim.says === "share" ? "parts" : "counts";
  const whole = drafts.every(areWhole);
  const totalled = drafts.filter(({ totals, bins }) => totals.length && bins.length > 1);
  const averaged = most(
    totalled,
    (draft) => liesAmong(valuesOf(draft, draft.bins), draft.measure.values[draft.totals[0]]),
  );
  if (!claim) return !averaged ? "counts" : whole ? "doubtful" : "means";
  if (claim.says === "share" && makeWhole(drafts, axis)) return "parts";
  if (claim.says === "mean" || averaged) return "means";
  const saysCount = mentions(claim.text.replace(/per \w+/gi, ""), COUNT) && !PER.test(fold(claim.text));
  if (claim.direct ? saysCount && whole : saysCount || whole) return "doubtful";
  // "Shares traded" run to more than any percentage.
  const isLarge = (draft: Draft): boolean => valuesOf(draft, draft.bins).some((value) => value > 100);
  if (claim.says === "share" && whole && !PER.test(fold(claim.text)) && drafts.some(isLarge)) return "doubtful";
  // Shares with some missing cannot be expected to make a whole.
  const isCut = (draft: Draft): boolean =>
    sum(valuesOf(draft, draft.bins)) < 100 && draft.all.some(({ row }) => Number.isNaN(draft.measure.values[row]));
  return claim.says === "share" && drafts.every(isCut) ? "doubtful" : "means";
}

/** "mean" if the values are rates or means. A note says why, and a mixture of those and counts is refused. */
export function kindOf(all: readonly Draft[], axis: Axis): "mean" | undefined {
  const { frame } = axis;
  const drafts = all.filter(({ bins }) => bins.length);
  warnOfCumulative(drafts, axis);
  const claimOf = claims(axis);
  const claimed = drafts.map((draft) => ({ draft, claim: claimOf(draft) }));
  const sets = [...groupBy(claimed, ({ claim }) => claim?.says).values()].map((members) => {
    const own = members.map(({ draft }) => draft);
    const [{ claim }] = members;
    return { drafts: own, claim, verdict: judge(claim, own, axis) };
  });
  const means = sets.find(({ verdict }) => verdict === "means");
  const counts = sets.find((set) => set.verdict !== "means" && (set.verdict === "parts" || set.drafts.every(areWhole)));
  if (means && counts && !means.drafts.every(areWhole)) {
    throw new InputError(
      `${frame.origin.name} mixes rates or means, in "${means.drafts[0].name}", with values that add up, in ` +
        `"${counts.drafts[0].name}". Choose one sort with \`value\` or \`where\`.`,
    );
  }
  const averaged = sets.length > 0 && sets.every(({ verdict }) => verdict === "means");
  for (const { claim, verdict, drafts: own } of sets) {
    const sign = claim ? quoted([claim.text]) : "a total that lies among them";
    const addTo100 = most(own, (draft) => Math.abs(sum(valuesOf(draft, draft.bins)) - 100) < 1 && !areWhole(draft));
    if (averaged) {
      frame.note(`Going by ${sign}, the values are rates or means. They are averaged unless \`kind\` says otherwise.`);
    } else if (verdict === "parts") frame.note("The values are shares of a whole, so they add up like counts.");
    else if (verdict !== "counts") {
      frame.note(
        `Going by ${sign}, the values may be rates or means. If so, give \`kind: "mean"\`, or they are split as counts.`,
      );
    } else if (addTo100) frame.note("The values add up to 100, so they seem to be percentages.");
  }
  return averaged ? "mean" : undefined;
}

/** Refuses a column that runs up to its total, and warns of one that is only named as if it did. */
function warnOfCumulative(drafts: readonly Draft[], { frame }: Axis): void {
  for (const draft of drafts) {
    const { column, values } = draft.measure;
    const name = frame.names[column];
    const own = valuesOf(draft, draft.bins);
    if (own.length < 2 || own.some((value, k) => value < own[k - 1]) || !mentions(name, CUMULATIVE)) continue;
    if ([1, 100, ...draft.totals.map((row) => values[row])].includes(own.at(-1)!)) {
      throw new InputError(
        `${frame.origin.name}: "${name}" is cumulative. Subtract each value from the next, or choose another \`value\`.`,
      );
    }
    frame.note(`"${name}" rises from bin to bin. If each value includes those before it, subtract them first.`);
  }
}
