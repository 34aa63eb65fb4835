import { agree } from "../../../bench/harness/mod.ts";

export default {
  title: "Wrong answer",
  run: () => Promise.resolve([{ what: "Sum", ours: 1, agreement: agree(1, 2, { absolute: 0.1 }) }]),
};
