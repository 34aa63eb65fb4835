/** Section 5.6 of Smith, Lawrence and Álvarez: census zones as polygons. Then `areal` on the same zones. */
import type { Experiment } from "../mod.ts";
import { cost } from "./paper_cost.ts";
import { groupsTable } from "./paper_groups.ts";
import { placement } from "./paper_placement.ts";
import { areasOf } from "./paper_shared.ts";
import { hyperspheres } from "./paper_spheres.ts";
import { betweenZones } from "./zones.ts";

export default {
  title: "Sheffield's census zones as polygons",
  question: "How well do points and boxes stand in for polygons, and what do exact covariances cost beside them? " +
    "Does a Gaussian process move people between census zones better than sharing them by area?",
  paper: "Smith, Lawrence and Álvarez, Gaussian Process Regression for Binned Data, sections 4 and 5.6",
  async run(context) {
    const city = (await context.data("sheffield")).value, areas = areasOf(city);
    await placement(context, areas);
    await groupsTable(context, areas);
    await hyperspheres(context);
    cost(context, areas);
    await betweenZones(context, city);
  },
} satisfies Experiment;
