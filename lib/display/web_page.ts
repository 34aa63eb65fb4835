import { escapeHtml } from "./escape.ts";

/** A whole HTML document around a fragment. */
export function webPage(title: string, body: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>
body { margin: 8px; font-family: system-ui, sans-serif; }
table { border-collapse: collapse; }
th, td { padding: 0.25em 0.6em; border-bottom: 1px solid #ddd; }
</style>
</head>
<body>
${body}
</body>
</html>
`;
}
