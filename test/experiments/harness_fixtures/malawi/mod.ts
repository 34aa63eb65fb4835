// An experiment that does whatever the test in this process has set.
export const script = { run(_context) {} };

export default { title: "Scripted", question: "What was set?", run: (context) => script.run(context) };
