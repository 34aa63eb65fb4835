import { InputError } from "../../base/errors.ts";

/** Text, and the name of the encoding that it was in. */
export interface Decoded {
  text: string;
  encoding: string;
  /** Set when the encoding is a guess. */
  note?: string;
}

/** Turns bytes of one encoding into text. */
export interface Decoder {
  encoding: string;
  decode(bytes: Uint8Array): string;
}

const ALIASES: Record<string, string> = {
  ansi: "windows-1252",
  "latin-1": "latin1",
  "utf-8-sig": "utf-8",
  utf16: "utf-16le",
  macroman: "macintosh",
  cp874: "windows-874",
  cp10000: "macintosh",
  cp10007: "x-mac-cyrillic",
  cp10006: "macgreek",
  cp10029: "maccenteuro",
  cp932: "shift_jis",
  cp936: "gbk",
  cp949: "euc-kr",
  cp950: "big5",
};

/** Decodes a file. With `guess` off, nothing but the option and the byte-order mark is consulted, and nothing fails. */
export async function decode(
  bytes: Uint8Array,
  name: string,
  { encoding, guess }: { encoding?: string; guess: boolean },
): Promise<Decoded> {
  const stated = marked(bytes) ?? encoding ?? (guess ? undefined : "utf-8");
  if (stated) {
    const decoder = await decoderFor(stated);
    const text = decoder.decode(bytes);
    if (guess && text.includes("\ufffd") && !attempt(bytes, decoder.encoding)) throw broken(text, name, stated);
    return { text, encoding: decoder.encoding };
  }
  const text = attempt(bytes, "utf-8");
  return text === undefined ? await guessCodePage(bytes, name) : { text, encoding: "utf-8" };
}

function marked([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
}

/** The decoder of a named encoding. The web's standard lacks the code pages of DOS, which iconv-lite has. */
export async function decoderFor(name: string): Promise<Decoder> {
  const encoding = ALIASES[name.toLowerCase()] ?? name.toLowerCase();
  try {
    return new TextDecoder(encoding);
  } catch {
    const { default: iconv } = await import("iconv-lite");
    // iconv-lite also takes "hex" and "base64", which are no encodings of text.
    if (/^(cp|ibm|mac|iso|koi|\d)/.test(encoding) && iconv.encodingExists(encoding)) {
      return { encoding, decode: (bytes) => iconv.decode(bytes, encoding) };
    }
    throw new InputError(
      `The encoding "${name}" is not known. Give \`encoding\` one such as utf-8, windows-1252 or cp850.`,
    );
  }
}

function attempt(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function broken(text: string, name: string, encoding: string): InputError {
  const line = text.slice(0, text.indexOf("\ufffd")).split(/\r\n?|\n/).length;
  return new InputError(
    `${name}, row ${line}: a character is not valid ${encoding}, so the file may mix encodings. ` +
      `Retype it, or name the encoding with \`encoding\`, such as windows-1252.`,
  );
}

async function guessCodePage(bytes: Uint8Array, name: string): Promise<Decoded> {
  const lenient = new TextDecoder().decode(bytes);
  const valid = lenient.match(/[\u0080-\ufffc]/g)?.length ?? 0;
  if (valid >= lenient.split("\ufffd").length - 1) throw broken(lenient, name, "UTF-8");

  // Digits and no-break spaces would drown the detector's letter statistics, so it sees only the words.
  const sample = bytes.subarray(Math.max(0, bytes.findIndex((byte) => byte > 127) - 200)).subarray(0, 200_000)
    .map((byte) => byte > 64 && byte !== 0xa0 ? byte : 32).filter((byte, i, all) => byte !== 32 || all[i - 1] !== 32);
  const high = sample.filter((byte) => byte > 127).length;
  const inRuns = sample.filter((byte, i) => byte > 127 && sample[i - 1] > 127 && sample[i + 1] > 127).length;
  const latin = inRuns <= high / 6;
  const { analyse } = await import("chardet");
  const matches = analyse(sample).filter((match) => latin === /^(ISO-8859-[129]|windows-125[024])$/.test(match.name));
  const western = matches.find((match) => /8859-1|1252/.test(match.name))?.confidence ?? 0;
  const [best, next] = matches;
  const clear = best && best.confidence >= 20 && best.confidence > 1.25 * (latin ? western : next?.confidence ?? 0);
  let encoding = clear ? best.name.toLowerCase() : latin ? "windows-1252" : undefined;
  if (encoding === "iso-8859-1") encoding = "windows-1252";
  const text = encoding && attempt(bytes, encoding);
  if (!encoding || !text) {
    const line = lenient.slice(0, lenient.indexOf("\ufffd")).split(/\r\n?|\n/).length;
    throw new InputError(
      `${name}, row ${line}: the text is not UTF-8, and its encoding is unclear. Name it with \`encoding\`, such as ` +
        `windows-1251 (Cyrillic), windows-1253 (Greek), gbk, shift_jis or euc-kr.`,
    );
  }
  const at = text.search(/[^\t-~]/);
  const word = text.slice(Math.max(0, at - 20), at).match(/\p{L}*$/u)![0] +
    text.slice(at, at + 20).match(/^.\p{L}*/su)![0];
  return { text, encoding, note: `The encoding is a guess. If "${word}" is garbled, give \`encoding\`.` };
}
