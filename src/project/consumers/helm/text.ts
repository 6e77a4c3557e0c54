import { escapeRegExp } from "../../../text/regexp.js";
import type { CompositeText, RulesText, Text } from "./model.js";

export const literal = (text: string): Text => ({ kind: "literal", text });
export const EMPTY_TEXT = literal("");
export const UNKNOWN_TEXT: Text = { kind: "unknown", sources: [] };

export const sizeOf = (text: Text): number => ("parts" in text ? text.size : 1);

export const textHoldsRules = (text: Text): boolean =>
  "parts" in text ? text.holdsRules : text.kind === "rules" || text.kind === "ownRules";

function composite(kind: CompositeText["kind"], parts: readonly Text[]): Text {
  const size = parts.reduce((sum, part) => sum + sizeOf(part), 1);
  return { kind, parts, holdsRules: parts.some(textHoldsRules), size };
}

export function sequence(texts: readonly Text[]): Text {
  const parts: Text[] = [];
  for (const text of texts) {
    const last = parts.at(-1);
    if (text.kind === "literal" && last?.kind === "literal")
      parts[parts.length - 1] = literal(last.text + text.text);
    else if (text.kind !== "literal" || text.text !== "") parts.push(text);
  }
  return parts.length > 1 ? composite("sequence", parts) : (parts[0] ?? EMPTY_TEXT);
}

export function choice(texts: readonly Text[]): Text {
  const parts = [...new Set(texts.flatMap(optionsOf))];
  return parts.length > 1 ? composite("choice", parts) : (parts[0] ?? EMPTY_TEXT);
}

export const loop = (bodies: readonly Text[]): Text => composite("loop", bodies);

export const optionsOf = (text: Text): readonly Text[] =>
  text.kind === "choice" ? text.parts : [text];

export const piecesOf = (text: Text): Text[] =>
  "parts" in text ? text.parts.flatMap(piecesOf) : [text];

/** Describes the result of Helm's `indent`, which puts spaces before every line. */
export function indented(text: Text, width: number): Text {
  const spaces = " ".repeat(width);
  const shift = (part: Text): Text => {
    if (part.kind === "literal") return literal(part.text.replaceAll("\n", `\n${spaces}`));
    if (part.kind === "rules") return { ...part, indent: part.indent + width };
    return "parts" in part ? composite(part.kind, part.parts.map(shift)) : part;
  };
  return sequence([literal(spaces), shift(text)]);
}

/** Returns the texts that can remain when white space is removed from one end. */
export function trimmed(text: Text, side: "start" | "end"): Text {
  if (text.kind === "literal")
    return literal(side === "start" ? text.text.trimStart() : text.text.trimEnd());
  if (!("parts" in text)) return text;
  if (text.kind === "choice") return choice(text.parts.map((part) => trimmed(part, side)));

  const inOrder = (outer: Text, inner: readonly Text[]): Text =>
    sequence(side === "start" ? [outer, ...inner] : [...inner, outer]);
  const isEmpty = (part: Text): boolean => part.kind === "literal" && part.text === "";
  if (text.kind === "loop") {
    const outermost = optionsOf(trimmed(choice(text.parts), side)).filter((each) => !isEmpty(each));
    return choice([EMPTY_TEXT, ...outermost.map((each) => inOrder(each, [text]))]);
  }
  const outer = text.parts.at(side === "start" ? 0 : -1) ?? EMPTY_TEXT;
  const inner = side === "start" ? text.parts.slice(1) : text.parts.slice(0, -1);
  const options = optionsOf(trimmed(outer, side));
  const solid = options.filter((each) => !isEmpty(each));
  return choice([
    ...(solid.length > 0 ? [inOrder(choice(solid), inner)] : []),
    ...(solid.length < options.length ? [trimmed(sequence(inner), side)] : []),
  ]);
}

/** Returns the rules in a text that has nothing else but white space, or else undefined. */
export function onlyRulesIn(text: Text): RulesText | undefined {
  if (text.kind === "rules") return text;
  if (text.kind !== "sequence") return undefined;
  const [only, second] = text.parts.filter((part) => part.kind !== "literal" || part.text.trim());
  return only && !second ? onlyRulesIn(only) : undefined;
}

/** Returns a regular expression's source that matches whatever the text can be. */
export function patternOf(text: Text, convert = escapeRegExp): string {
  if (text.kind === "literal") return convert(text.text);
  if (text.kind !== "sequence" && text.kind !== "choice") return ".*";
  const parts = text.parts.map((part) => patternOf(part, convert));
  return `(?:${parts.join(text.kind === "choice" ? "|" : "")})`;
}
