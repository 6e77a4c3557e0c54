/** The template exceeded a limit of rulefmt's, or used a feature of Go that rulefmt lacks. */
export class TemplateLimitError extends Error {}

const MAX_TEXT_LENGTH = 1024 * 1024;
export const MAX_CALL_DEPTH = 100;

/** A template's work is counted in characters. A step or a query counts as this many characters. */
export const COST = { step: 40, query: 4000 } as const;
const MAX_WORK = 20_000_000;

export class Budget {
  private spent = 0;

  spend(work: number): void {
    this.spent += work;
    if (this.spent > MAX_WORK)
      throw new TemplateLimitError("the template takes more steps than the limit allows");
  }
}

export function checkLength(length: number): void {
  if (length > MAX_TEXT_LENGTH)
    throw new TemplateLimitError("the template makes a text longer than the limit of 1 MiB");
}

export function withinLimit(text: string): string {
  checkLength(text.length);
  return text;
}

/** Prints and joins items, and throws as soon as the text is too long, before memory runs out. */
export function joinWithinLimit<Item>(
  items: readonly Item[],
  separator: string,
  print: (item: Item, index: number) => string,
): string {
  let text = "";
  for (const [index, item] of items.entries())
    text = withinLimit(text + (index > 0 ? separator : "") + print(item, index));
  return text;
}

export const unsupported = (what: string): TemplateLimitError =>
  new TemplateLimitError(`the template uses ${what}, which rulefmt cannot run`);
