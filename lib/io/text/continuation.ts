/** Repeats a label down the blanks under it, as printed tables leave them. */
export function filledDown(texts: string[]): string[] {
  let last = "";
  return texts.map((text) => last = isContinuation(text) ? last : text);
}

/** Whether a cell stands for the label above it: a blank or a ditto mark. */
export function isContinuation(text: string): boolean {
  return text === "" || /^(?:["〃″„»]|,,|ditto|do\.|同上)$/i.test(text);
}
