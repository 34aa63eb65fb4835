import { fold, mentions, vocabulary } from "../text/words.ts";

// Words in bin labels. A language that is missing here still reads, because neighbouring labels settle most meanings.

/** Before a number: below it. After: it and below. Between two: up to but not including the second. */
export const LESS = vocabulary(`< lt under less below fewer younger before earlier lower unter weniger jünger vor früher
  moins inférieur avant menos menor menores antes abaixo meno sotto minder jonger onder poniżej mniej méně menej pod
  mindre yngre alle alatt sub менее меньше моложе младше κάτω`);

/** Before a number: above it. After: it and above. */
export const MORE = vocabulary(`> gt over more above greater older after later higher über mehr darüber später plus
  supérieur après más mayor mayores mais acima più oltre meer ouder boven powyżej ponad więcej více viac nad äldre ældre
  eldre mer mere derover däröver yli enemmän felett feletti peste более больше старше свыше άνω`);

/** After a number only: it and above. */
export const ONWARDS = vocabulary("+ up upwards onwards älter max inf p pl ov w adelante");

/** Those of them that may instead be a suffix, as P for persons is beside M and F, and w for weiblich beside m. */
export const SUFFIXES = ["p", "w"];

/** Before a number: up to it, perhaps included. */
export const UP_TO = vocabulary(
  "<= le lte to upto until most bis höchstens jusqu hasta até fino tot do til till до έως",
);

/** Before a number: from it. */
export const FROM = vocabulary(">= ge gte from least ab mindestens partir desde vanaf od от");

/** Words for age, in labels and in the names of columns. */
export const AGE = vocabulary(`age aged ages agegroup agegrp ageband alter altersgruppe altersgruppen altersjahre
  altersklasse edad edades età idade idades etário leeftijd wiek věk ålder alder ikä kor életkor vârsta возраст ηλικία
  年齢 年齢階級 年龄 年龄组 年齡 연령 연령별 나이`);

/** Units of time, by their length in years. */
export const TIME_UNITS: readonly [number, ReadonlySet<string>][] = [
  [
    1,
    vocabulary(`y yr yrs year years jahr jahre jahren jährige j an ans année années año años anno anni ano anos jaar lat
      lata rok roky let rokov år v vuotta vuotiaat év éves ani лет год года ετών`),
  ],
  [1 / 12, vocabulary("month months mo mos mth mths monat monate monaten mois mes meses mese mesi maand maanden")],
  [7 / 365, vocabulary("week weeks wk wks woche wochen semaine semaines semana semanas settimana settimane weken")],
  [1 / 365, vocabulary("day days tag tage tagen jour jours día días giorno giorni dag dagen dni")],
];

/** Words that multiply the number before them. */
export const MULTIPLIERS: readonly [number, ReadonlySet<string>][] = [
  [1e3, vocabulary("k thousand tsd tausend mil mille mila tys тыс")],
  [1e4, vocabulary("万 萬 만")],
  [1e8, vocabulary("億 亿 억")],
  [1e6, vocabulary("million millions millionen mio mn mln millón millones milione milioni milhões млн")],
  [1e9, vocabulary("billion bn mrd milliard milliards")],
];

/** Words that add nothing to a label. */
export const FILLER = vocabulary(
  `- = & and or of than the old olds between equal at but not no in von und oder als zu im
  de d à au et ou entre y o e a en da di dai del dan van i niż než og och eller än end enn ja tai és și и или και x
  révolus eur euro euros usd dollars gbp pounds chf kr zł`,
);

/** Words of labels that hold a number yet are no bin. */
export const STATISTIC = vocabulary(`median mean average ratio rate index per total sum source note table percentile
  quartile durchschnitt insgesamt moyen moyenne médian media mediana change growth difference standardised
  standardized gini deviation variance percent %`);

/** Whether a label names a figure about the bins, and no bin. */
export function isStatistic(label: string): boolean {
  return mentions(label, STATISTIC) || /平均|中位|中央値|割合|指数|比|평균|중위/.test(label);
}

/** Whether a label says that there is none of the binned thing: "No income", "Nil". */
export function isNil(label: string): boolean {
  return /^(?:no|none|nil|zero|without|keine?|ohne|sans|aucune?|sin|sem)\b\D*$/.test(fold(label)) && !isUnknown(label);
}

/** Words for a running total. */
export const CUMULATIVE = vocabulary(`cumulative cumulated accumulated cum cumul cumulé cumulés kumuliert kumulierte
  kumulativ acumulado acumulada acumulados cumulato cumulata cumulatief 累計 累積 累计 누계 누적`);

/** Words of rows that surveys print beside their bands: the sample's size, and the figures for each sex. */
export const BESIDE_BANDS = vocabulary(
  `base bases sample respondents n unweighted men women male males female females sexes
  männer frauen hommes femmes hombres mujeres`,
);

/** Words that name a band of ages with no number. */
export const STAGE_OF_LIFE = vocabulary(`infant infants babies newborn newborns children adults elderly older oldest
  seniors pensioners centenarians over under`);

/** Patterns of folded text, by language. */
const UNKNOWN = new RegExp(fold([
  "^(?:age[ _:]*)?(?:unk|ns|nas|na|n/a|nan|<na>|null|[?]+|[(]blank[)])$",
  "unknown|unspecified|unstated|unreported|undetermined|missing|refused|no (?:answer|response)|don.t know",
  "no[tn][ _-]?(?:stated|known|specified|reported|recorded|given|available|response)",
  "unbekannt|(?:ohne|keine) angabe|onbekend",
  "inconnu|non (?:déclar|précis|renseign|indicat|specificat|disponib)|ignot|sconosciut",
  "desconocid|no (?:consta|especificad|declarad)|sin especificar|ignorad|desconhecid|não declarad|sem declaração",
  "okänd|uppgift saknas|ukjent|uoppgitt|ukendt|uoplyst|tuntematon",
  "nieznan|nieustalon|nezjištěn|ismeretlen|bilinmeyen|неизвест|не указа",
  "不詳|不明|不详|未知|미상",
].join("|")));

/** Whether a label says that the bin is not known: "Not stated", "UNK", "年齢不詳". */
export function isUnknown(label: string): boolean {
  return UNKNOWN.test(fold(label));
}
