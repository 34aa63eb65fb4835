/** The numbers that the US Census Bureau puts in place of an estimate or a margin of error, as its API serves them. */

/** Too few cases, not applicable, not shown, no margin can be computed, and a median in an open-ended band. */
const MISSING = [-666666666, -888888888, -999999999, -222222222, -333333333];
/** The margin of an estimate that is controlled to a known total, and so has no sampling error. */
const CONTROLLED = -555555555;

/** What a census code stands for: null for a missing value, or 0. Undefined for any other number. */
export function meaningOfCode(value: number): null | 0 | undefined {
  // A column of single precision rounds the codes.
  const is = (code: number): boolean => value === code || value === Math.fround(code);
  return MISSING.some(is) ? null : is(CONTROLLED) ? 0 : undefined;
}
