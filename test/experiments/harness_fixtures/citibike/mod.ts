export { default } from "../census_ages/mod.ts";
