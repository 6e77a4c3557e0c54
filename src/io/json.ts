export const isObject = (value: unknown): value is Readonly<Record<string, unknown>> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

// Parsed JSON can take twenty times the memory of its text, as in `[{},{},…]`. A real answer of
// Prometheus reaches the limit on a reply's bytes before any of these.
const MAX_CONTAINERS = 2_000_000;
const MAX_ITEMS = 6_000_000;
const MAX_DEPTH = 100;

/** Returns undefined when the text is not valid JSON, or is beyond a limit of `excessIn`. */
export function parseJson(text: string): unknown {
  try {
    return excessIn(text) ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Names the limit that a JSON text exceeds, without parsing it. Keys count as items too. */
export function excessIn(text: string): string | undefined {
  if (!/^\s*[[{]/.test(text)) return undefined;
  let [containers, items, depth] = [0, 0, 0];
  let isInString = false;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') isInString = !isInString;
    else if (isInString) {
      if (char === "\\") at++;
    } else if (char === "[" || char === "{") {
      if (++containers > MAX_CONTAINERS) return "2 million lists and objects";
      if (++depth > MAX_DEPTH) return `${MAX_DEPTH} levels of nesting`;
    } else if (char === "]" || char === "}") depth--;
    else if ((char === "," || char === ":") && ++items > MAX_ITEMS) return "6 million items";
  }
  return undefined;
}
