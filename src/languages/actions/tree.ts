import type { Span } from "../../text/edits.js";

// These types describe a Helm, Jinja or Terraform template that produces a rule file: text with
// actions in it. The templates that Prometheus runs in labels and annotations are in
// `../go-template`.

/** Names the template language. All three also treat an envsubst-style `${VAR}` as an action. */
export type Engine = "go" | "jinja" | "terraform";

/** A `silent` action renders nothing: it is a comment, an assignment, or Jinja's `raw` tag. */
export type Role = "output" | "silent" | "open" | "else" | "close";

export interface Action extends Span {
  /** This is the action's source text, including delimiters such as `{{` and `}}`. */
  readonly text: string;
  /** This is the text between the delimiters, without trim marks and surrounding white space. */
  readonly code: string;
  /** This is the first word of a statement, such as `if` or `raw`. It is "" for other actions. */
  readonly keyword: string;
  readonly role: Role;
  readonly trimsBefore: boolean;
  readonly trimsAfter: boolean;
}

/** A block is an `if`, a loop or a definition, from its opening action to its closing action. */
export interface Block {
  readonly open: Action;
  readonly elses: readonly Action[];
  readonly close: Action;
}

export interface Template {
  readonly text: string;
  readonly engine: Engine;
  readonly actions: readonly Action[];
  /** Maps each opening, `else` or closing action to the block that it belongs to. */
  readonly blocks: ReadonlyMap<Action, Block>;
}

/** Returns true for a block such as `define` or `macro`, whose body is not rendered in place. */
export const isDefinition = ({ open }: Block): boolean =>
  ["define", "macro", "set", "call"].includes(open.keyword);

export const isLoop = ({ open }: Block): boolean => ["range", "for"].includes(open.keyword);

export const isRawMark = ({ keyword }: Action): boolean =>
  keyword === "raw" || keyword === "endraw";

/** Returns an action's code with each string replaced by `""`, so that searches skip strings. */
export const codeWithoutStrings = ({ code }: Action): string =>
  code.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`/gs, '""');

/** Returns true when an action pipes its output through `indent`, `toYaml` or a similar helper. */
export const isIndented = (action: Action): boolean =>
  action.role === "output" &&
  /(?<![.$\w])(?:n?indent|toYaml|to_(?:nice_)?yaml|yamlencode)\b/.test(codeWithoutStrings(action));
