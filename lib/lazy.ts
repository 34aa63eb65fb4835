/** Functions that are awaited anyway, and whose modules load at the first call. This keeps the library quick to import. */
import type * as Io from "./io/mod.ts";
import type * as Large from "./io/large/mod.ts";
import type * as Maps from "./io/maps/mod.ts";
import type * as NoisyInputs from "./noisy_inputs/mod.ts";

/** Reads a table of rows from a file or from memory. */
export const readTable: typeof Io.readTable = async (...args) => (await import("./io/mod.ts")).readTable(...args);
/** Reads a table of bins as publishers print them. */
export const readBins: typeof Io.readBins = async (...args) => (await import("./io/mod.ts")).readBins(...args);
/** Writes a posterior, with its data, as versioned JSON. */
export const saveModel: typeof Io.saveModel = async (...args) => (await import("./io/mod.ts")).saveModel(...args);
/** Reads what `saveModel` wrote. */
export const loadModel: typeof Io.loadModel = async (...args) => (await import("./io/mod.ts")).loadModel(...args);
/** Reads zones from a map in any usual format. */
export const readMap: typeof Maps.readMap = async (...args) => (await import("./io/maps/mod.ts")).readMap(...args);
/** Brings maps into one plane, as polygons. */
export const toPlane: typeof Maps.toPlane = async (...args) => (await import("./io/maps/mod.ts")).toPlane(...args);
/** Adds the columns of a table to a map's zones, by code. */
export const joinTable: typeof Maps.joinTable = async (...args) =>
  (await import("./io/maps/mod.ts")).joinTable(...args);
/** Reads a GeoTIFF, or a layer of points or polygons, as weights. */
export const readWeightMap: typeof Maps.readWeightMap = async (...args) =>
  (await import("./io/maps/mod.ts")).readWeightMap(...args);
/** Writes estimates as GeoJSON, a GeoPackage or a GeoTIFF. */
export const saveMap: typeof Maps.saveMap = async (...args) => (await import("./io/maps/mod.ts")).saveMap(...args);
/** Bins the rows of files, or of a table on a server. */
export const binFrom: typeof Large.binFrom = async (...args) => (await import("./io/large/mod.ts")).binFrom(...args);
/** Reads the bins that the `bin` command wrote. */
export const readBinSummary: typeof Large.readBinSummary = async (...args) =>
  (await import("./io/large/mod.ts")).readBinSummary(...args);
/** Regression where the inputs are noisy or coarse. */
export const regress: typeof NoisyInputs.regress = async (...args) =>
  (await import("./noisy_inputs/mod.ts")).regress(...args);
