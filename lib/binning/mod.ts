export * from "./bins/mod.ts";
export * from "./classify/mod.ts";
export * from "./periodic/mod.ts";
