/** The name and version that every saved release starts with. */
export const RELEASE_FORMAT = { format: "unbin-release", version: 1 } as const;
