import type { SupportOption, SupportOptions } from "prettier";
import { OPTIONS, type OptionDefinition } from "../src/options.js";

/** Declares an option to Prettier without a default, which would override `.rulefmt.yml`. */
function declare({ description, choices, max, default: preset }: OptionDefinition): SupportOption {
  const shared = {
    category: "PromQL",
    description: `${description} (default: from .rulefmt.yml, else ${String(preset)}).`,
  };
  if (choices) {
    const list = Object.entries(choices).map(([value, text]) => ({ value, description: text }));
    return { ...shared, type: "choice", choices: list };
  }
  if (typeof preset === "boolean") return { ...shared, type: "boolean" };
  return { ...shared, type: "int", range: { start: 1, end: max ?? Infinity, step: 1 } };
}

export const declareOptions = (): SupportOptions =>
  Object.fromEntries(Object.values(OPTIONS).map((each) => [each.prettierName, declare(each)]));
