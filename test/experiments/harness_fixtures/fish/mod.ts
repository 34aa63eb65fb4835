import { chart } from "../../../../lib/display/mod.ts";

export default {
  title: "A figure",
  question: "Is it exported?",
  async run(context) {
    await context.data("fish", { simulated: true });
    const figure = chart({ x: "Age (days)", y: "Length" }, [{ kind: "line", name: "Fit", x: [0, 1], y: [2, 3] }]);
    context.figure("growth", figure, { caption: "Growth </script> with age." });
    context.finding("Fish <grow>.", "growth");
  },
};
