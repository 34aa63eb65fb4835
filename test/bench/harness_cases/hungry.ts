export default {
  title: "Holds 200 MB",
  memoryLimitMb: 150,
  run() {
    const bytes = new Uint8Array(2e8).fill(1);
    const settings = ["CORETYPE", "L2_SIZE", "NUM_THREADS"].map((name) => Deno.env.get(`OPENBLAS_${name}`) ?? "unset");
    return Promise.resolve([{ what: settings.join(" "), ours: bytes[0] }]);
  },
};
