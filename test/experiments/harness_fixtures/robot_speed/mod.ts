import { table } from "../../../../lib/display/mod.ts";

export function draw(item, { shared, random }) {
  return item + shared * random.normal();
}

export default {
  title: "Draws <b>& tags</b>",
  question: "Do replicates repeat?",
  async run(context) {
    if (Deno.env.get("FIXTURE_FAULT") === "robot") throw new Error("The robot <fell> over.");
    context.settings({ epsilons: Float64Array.of(1, Infinity) });
    const draws = await context.replicates("Draws", { module: import.meta.url, name: "draw" }, [0, 0, 0, 0], 1);
    context.table("draws", table(draws.map((value) => ({ value }))), { data: "synthetic" });
    context.compare({ quantity: "Count", published: 4, ours: draws.length, tolerance: { absolute: 0 } });
  },
};
