/** Lower case without accents, so that one word list serves every spelling. */
export function fold(text: string): string {
  // Superscripts are footnote marks, which decomposition would turn into digits.
  return text.replace(/[¹²³⁰-⁹]+[⁾)]?/g, "").normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase()
    .replace(/\s+/g, " ").trim();
}

/** The folded words and numbers of a name, which may be in snake_case or camelCase. */
export function words(text: string): string[] {
  return fold(text.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")).match(/\p{L}+|\d+|%/gu) ?? [];
}

/** A set of folded words, from a list with spaces between them. */
export function vocabulary(list: string): ReadonlySet<string> {
  return new Set(fold(list).split(" "));
}

/** Whether any word of `text` is in `list`. */
export function mentions(text: string, list: ReadonlySet<string>): boolean {
  return words(text).some((word) => list.has(word));
}

const TOTAL = vocabulary(`total totals totaal totale totalt totali totaux totales sum summe suma somme insgesamt gesamt
  zusammen ensemble all alle tous todos todas tutti tutte ogółem razem celkem spolu yhteensä összesen ialt samtliga kokku
  skupaj ukupno всего итого σύνολο overall subtotal subtotals zwischensumme alls toplam
  総数 合計 総計 計 小計 全年齢 总计 合计 总数 小计 總計 總數 계 합계 총계 소계 전체`);
const OF_TOTAL = vocabulary(`grand column general ages years population persons people usual residents households
  groups las los les edades idades edad âges leeftijden altersgruppen classes age alter âge età ålder åldrar alder ikä
  idade leeftijd returns families units incomes sizes sub sous`);

/** Whether a label says "total" and little else, in one of the main European or East Asian languages. */
export function isTotal(label: string): boolean {
  const all = words(label.replace(/\bi alt\b/i, "ialt"));
  return all.some((word) => TOTAL.has(word)) && all.every((word) => TOTAL.has(word) || OF_TOTAL.has(word));
}

/** Whether a label says "total", perhaps with what it is the total of: "North total". */
export function mentionsTotal(label: string): boolean {
  return mentions(label, TOTAL);
}

/** Whether a number could be a calendar year. */
export function isYear(value: number): boolean {
  return Number.isInteger(value) && value >= 1700 && value <= 2200;
}

/** Quoted items for a message, with a count in place of those past `most`. */
export function quoted(items: Iterable<string>, most = 12): string {
  const all = [...items];
  const shown = all.slice(0, most).map((item) => `"${item.length > 90 ? `${item.slice(0, 89)}…` : item}"`).join(", ");
  return all.length > most ? `${shown} and ${all.length - most} more` : shown;
}

/** "1 row", "2 rows". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 || noun.endsWith("s") ? "" : "s"}`;
}
