import { buffers } from "../../kernels/kernel.ts";
import { type Design, sliceDesign } from "../../regions/design.ts";
import type { Answers } from "./solver.ts";

/** The entries of one block of a tall matrix: 32 MB. */
export const BLOCK_ENTRIES = 2 ** 22;

/** The design in consecutive parts, each small enough to pair with `width` other measurements. */
export function* blocksOf(design: Design, width: number): Generator<{ from: number; part: Design }> {
  const rows = Math.min(2 ** 14, Math.max(512, Math.floor(BLOCK_ENTRIES / width)));
  for (let from = 0; from < design.size; from += rows) yield { from, part: sliceDesign(design, from, from + rows) };
}

/** Answers questions a block at a time, so that memory does not grow with their number. */
export function answerInBlocks(questions: Design, width: number, answer: (part: Design) => Answers): Answers {
  let all: Answers | undefined;
  for (const { from, part } of blocksOf(questions, width)) {
    const { projections, variance } = answer(part);
    all ??= {
      projections: buffers(projections.length, questions.size),
      variance: variance && new Float64Array(questions.size),
    };
    projections.forEach((values, k) => all!.projections[k].set(values, from));
    all.variance?.set(variance!, from);
  }
  return all ?? answer(questions);
}
