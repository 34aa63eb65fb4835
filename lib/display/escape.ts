/** Keeps users' text as text in each of the formats that figures and tables are written in. */

/** Drops control characters, which XML forbids and terminals obey. Line breaks stay, as `\n`. */
export function printable(text: string): string {
  return text.replace(/\r\n?/g, "\n").replaceAll("\t", " ").replace(/(?!\n)[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "");
}

/** Printable text on one line. */
export function oneLine(text: string): string {
  return printable(text).replaceAll("\n", " ");
}

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "$": "&#36;",
  "%": "&#37;",
};

/** For HTML text and double-quoted attributes. */
export function escapeHtml(text: string): string {
  return printable(text).replace(/[&<>"]/g, (sign) => ENTITIES[sign]);
}

/** For plotly, which reads tags, entities, `$TeX$` and `%{templates}` in labels. */
export function escapePlotly(text: string): string {
  return printable(text).replace(/[&<>$]|%(?=\{)/g, (sign) => ENTITIES[sign]).replaceAll("\n", "<br>");
}

/** The characters that plotly draws for a label. */
export function plotlyToPlain(label: string): string {
  const signs = Object.keys(ENTITIES);
  return label.replace(/<br\s*\/?>/gi, "\n").replace(/<[^<>]*>/g, "")
    .replace(/&[#\w]+;/g, (entity) => signs.find((sign) => ENTITIES[sign] === entity) ?? entity);
}

/** JSON that cannot end the script element that holds it. */
export function scriptJson(value: unknown): string {
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}

/** For a cell or a paragraph of GitHub's Markdown. */
export function escapeMarkdown(text: string): string {
  return oneLine(text).replace(/[\\`*_[\]<>|~$&]/g, "\\$&");
}

const GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma " +
  "tau upsilon varphi chi psi omega";

/** Signs that are common in statistics, and which pdfLaTeX refuses or misprints in text. */
const MATHS: Record<string, string> = {
  ...Object.fromEntries(
    GREEK.split(" ").map((name, i) => [String.fromCharCode(0x3b1 + i), name === "o" ? name : `\\${name}`]),
  ),
  ...Object.fromEntries([..."⁰¹²³⁴⁵⁶⁷⁸⁹"].map((sign, i) => [sign, `^{${i}}`])),
  ...Object.fromEntries([..."₀₁₂₃₄₅₆₇₈₉"].map((sign, i) => [sign, `_{${i}}`])),
  "⁻": "^{-}",
  "Γ": "\\Gamma",
  "Δ": "\\Delta",
  "Θ": "\\Theta",
  "Λ": "\\Lambda",
  "Π": "\\Pi",
  "Σ": "\\Sigma",
  "Φ": "\\Phi",
  "Ψ": "\\Psi",
  "Ω": "\\Omega",
  "ℓ": "\\ell",
  "−": "-",
  "±": "\\pm",
  "×": "\\times",
  "≤": "\\leq",
  "≥": "\\geq",
  "≈": "\\approx",
  "≠": "\\neq",
  "∞": "\\infty",
  "√": "\\surd",
  "→": "\\rightarrow",
  "⁄": "/",
  "<": "<",
  ">": ">",
  "|": "|",
};

const LATEX: Record<string, string> = {
  ...Object.fromEntries([..."&%$#_{}"].map((sign) => [sign, `\\${sign}`])),
  ...Object.fromEntries(Object.entries(MATHS).map(([sign, command]) => [sign, `$${command}$`])),
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  // TeX would curl these, and its first font encoding has no straight ones outside the typewriter face.
  "`": "\\textasciigrave{}",
  "'": "\\textquotesingle{}",
  '"': "\\texttt{\\char34}",
  // At the start of a row, these would be read as arguments of the command before it.
  "[": "{[}",
  "]": "{]}",
  "*": "{*}",
};

/** For LaTeX text. */
export function escapeLatex(text: string): string {
  const escaped = [...oneLine(text)].map((sign) => LATEX[sign] ?? sign).join("");
  // Two hyphens would join into a dash, and two commas into a low quotation mark. A kern keeps them apart in every engine.
  return escaped.replace(/([-,])(?=\1)/g, "$1{\\kern0pt}");
}
