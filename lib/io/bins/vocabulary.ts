import { vocabulary } from "../text/words.ts";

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

/** Before a number: up to it, perhaps included. */
export const UP_TO = vocabulary(
  "<= le lte to upto until most bis höchstens jusqu hasta até fino tot do til till до έως",
);

/** Before a number: from it. */
export const FROM = vocabulary(">= ge gte from least ab mindestens partir desde vanaf od от");

/** Words for age, in labels and in the names of columns. */
export const AGE = vocabulary(`age aged ages agegroup agegrp ageband alter altersgruppe altersgruppen altersjahre
  altersklasse edad edades età idade idades etário leeftijd wiek věk ålder alder ikä kor életkor vârsta возраст ηλικία`);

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
  quartile durchschnitt insgesamt moyen moyenne médian media mediana`);
