import { SourceError, spanAt } from "../../text/diagnostic.js";
import { MAX_DEPTH } from "../../text/limits.js";

/** A node takes about 100 bytes of memory, and `[a,a,a]` writes one in two bytes of text. */
export const MAX_NODES = 3_000_000;

/** The `yaml` package keeps every token in memory until the list item or pair around it ends. */
export const MAX_HELD_TOKENS = 2_000_000;

const beyondLimit = (message: string, offset: number): SourceError =>
  new SourceError(message, spanAt(offset), "limit");

export const tooDeep = (offset: number): SourceError =>
  beyondLimit(`the YAML is nested deeper than the limit of ${MAX_DEPTH}`, offset);

export const tooManyNodes = (offset: number): SourceError =>
  beyondLimit("the YAML has more keys, values and comments than the limit of 3,000,000", offset);

export const tooManyTokens = (offset: number): SourceError =>
  beyondLimit("the YAML has more tokens between two values than the limit of 2,000,000", offset);
