const SCRIPT = /[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}]/u;

/** Replacements, in order. These languages put no spaces between words, and most put "under" after its number. */
const PHRASES: readonly [RegExp, string][] = [
  [/(?:^|(?<= ))[満满滿만] ?(?=\d)/g, ""],
  [/(?<=\d) ?(?:[周週]?[歳岁歲才]|세(?!대)|살)/g, " years "],
  [/(?<=\d) ?(?:[かカヵヶケ箇个個]月|개월)/g, " months "],
  [/(?<=\d) ?(?:千万|천만)/g, "0000000 "],
  [/(?<=\d) ?(?:百万|백만)/g, " million "],
  [/(?<=\d) ?[千천]/g, " thousand "],
  [/(?<=\d) ?([万萬만億亿억])/g, " $1 "],
  [/[円元원]/g, " "],
  [/(?:以上|이상)\D*?(?=\d)/g, " - "],
  [/(?<=\d\D*)(?:至|到|から)(?=\D*\d)/g, " - "],
  [/^(.*?)(?:超|초과)\D*?(?=\d)/g, "over $1 - "],
  [/(\d[\d,.]*)(\D*?)(?:未満|未滿|미만)/g, " under $1$2"],
  [/(?:不满|不滿|未满|未滿|不足)(?= ?\d)/g, " under "],
  [/^([^\d]*\d[\d,.]*\D*?)(?:及|及び|或)?(?:以下|이하)/g, "$1 and under "],
  [/以下|이하|まで/g, " "],
  [/(?:及び?|或)?(?:以上|이상)/g, " and over "],
  [/^(.*?)(?:超|초과)/g, "over $1"],
  [/^ ?[~〜](?= ?\d)/g, "<= "],
  [/[~〜] ?$/g, " and over"],
];

/** A Japanese, Korean or Chinese label in English: "5歳以上10歳未満" is "5 years - under 10 years". */
export function inEnglish(label: string): string {
  if (!SCRIPT.test(label)) return label;
  return PHRASES.reduce((text, [phrase, english]) => text.replace(phrase, english), label.normalize("NFKC"));
}
