/** The data catalogue: real sets from the cache, or simulated stand-ins. See docs/data.md. */
export { DATA_NAMES, type DataName, type DataValue } from "./catalogue.ts";
export { loadData, type LoadedData, type LoadOptions } from "./load.ts";
