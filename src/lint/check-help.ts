import { SEVERITIES, type CheckDoc } from "./check.js";

/** Removes the common indentation that an example has in the source file of its check. */
export function exampleText(example: string): string {
  const lines = example.replace(/^\n/, "").trimEnd().split("\n");
  const indent = Math.min(...lines.map((line) => line.length - line.trimStart().length));
  return lines.map((line) => `${line.slice(indent)}\n`).join("");
}

const fenced = (example: string): string => `\`\`\`yaml\n${exampleText(example)}\`\`\``;

/** Returns the complete documentation of a check, in Markdown. */
export function helpOf({ description, reason, reports, notes, example }: CheckDoc): string {
  const cases = SEVERITIES.toReversed().flatMap((severity) =>
    (reports[severity] ?? []).map((what) => `- \`${severity}\`: ${what}`),
  );
  const paragraphs = [`${description} ${reason}`, cases.join("\n")];
  if (notes) paragraphs.push(notes);
  if (example) {
    paragraphs.push("This is reported:", fenced(example.wrong));
    paragraphs.push("Write this instead:", fenced(example.right));
  }
  return paragraphs.join("\n\n");
}
