import { partsOfDay } from "../../math/calendar.ts";
import { fold } from "../text/words.ts";
import { monthOf, parsePeriod, SERIAL_1970 } from "./calendar.ts";

/**
 * The ranges that a spreadsheet may have turned into this date. It takes "5-9" for 9 May or 5 September of the current
 * year, and "10-14" for 14 October or October 2014, and saves them in any format of date. Undefined if it is no date.
 */
export function rangesBehind(text: string): [number, number][] | undefined {
  const named = /^(?:(\d\d?)\W{1,2}(\p{L}{3,})\.?|(\p{L}{3,})\W{1,2}(\d\d?))$/u.exec(fold(text));
  const month = named && !/^(age|under|over|year|jahr)/.test(named[2] ?? named[3])
    ? monthOf(named[2] ?? named[3])
    : undefined;
  if (month) return [ordered(month, Number(named![1] ?? named![4]))];
  const days = (["dmy", "mdy"] as const).flatMap((order) => {
    const period = /\d{4}|\d[-/.]\d+[-/.]\d/.test(text) ? parsePeriod(text, order) : undefined;
    return period && period.until === undefined && period.to - period.from <= 31 ? [period.from] : [];
  });
  if (/^[34]\d{4}$/.test(text)) days.push(Number(text) - SERIAL_1970);
  if (!days.length) return undefined;
  return days.map(partsOfDay).flatMap(([year, month, day]) =>
    day === 1 ? [ordered(month, day), ordered(month, year % 100)] : [ordered(month, day)]
  );
}

function ordered(a: number, b: number): [number, number] {
  return a < b ? [a, b] : [b, a];
}
