/**
 * What a benchmark is written with. A case is a file `bench/cases/NAME.ts` whose default export is a `BenchCase`.
 *
 * @module
 */

export { agree, bestOf } from "./measure.ts";
export { python } from "./python.ts";
export type { BenchCase, Row } from "./rows.ts";
