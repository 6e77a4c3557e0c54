import type { Span } from "../../text/edits.js";
import type { Word } from "../ohm/parse.js";

export type { Word };

/** A bare value is a number or an unquoted name, such as `5` or `true`. */
export interface Bare extends Word {
  readonly kind: "number" | "name";
}

/** HCL calls a quoted string or a heredoc a template, because it can contain `${…}`. */
export interface Template extends Span {
  readonly kind: "template";
  /** This is the string's content with escapes decoded. Any `${…}` is left unexpanded. */
  readonly text: string;
}

export interface Member {
  readonly key: Label;
  readonly value: Value;
}

export type Label = Bare | Template;

export type Value =
  | Label
  | ({ readonly kind: "list"; readonly items: readonly Value[] } & Span)
  | { readonly kind: "object"; readonly open: Word; readonly members: readonly Member[] };

export type Item =
  | { readonly kind: "attribute"; readonly name: Word; readonly value: Value }
  | {
      readonly kind: "block";
      readonly name: Word;
      readonly labels: readonly Label[];
      readonly body: readonly Item[];
    };
