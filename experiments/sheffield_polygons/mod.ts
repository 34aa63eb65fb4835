/** Section 5.6 of Smith, Lawrence and Álvarez: census zones as polygons. */
import type { Experiment } from "../mod.ts";
import { cost } from "./paper_cost.ts";
import { groupsTable } from "./paper_groups.ts";
import { placement } from "./paper_placement.ts";
import { areasOf } from "./paper_shared.ts";
import { hyperspheres } from "./paper_spheres.ts";

export default {
  title: "Sheffield's census zones as polygons",
  question: "How well do points and boxes stand in for polygons, and what do exact covariances cost beside them?",
  paper: "Smith, Lawrence and Álvarez, Gaussian Process Regression for Binned Data, sections 4 and 5.6",
  async run(context) {
    const areas = areasOf((await context.data("sheffield")).value);
    await placement(context, areas);
    await groupsTable(context, areas);
    await hyperspheres(context);
    cost(context, areas);
  },
} satisfies Experiment;
