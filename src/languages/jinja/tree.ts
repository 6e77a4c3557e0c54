// These types describe a Jinja template far enough to follow data through it. A sequence of operators
// or filters is one flat node, so that the depth of a tree is limited by the nesting of its brackets.

export type Expr =
  | { readonly kind: "string"; readonly value: string }
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "list"; readonly items: readonly Expr[] }
  | { readonly kind: "dict"; readonly entries: readonly (readonly [Expr, Expr])[] }
  | { readonly kind: "chain"; readonly subject: Expr; readonly steps: readonly Step[] }
  | Operation
  | Choice;

/** `a + b ~ c` has the operands `a`, `b` and `c`. `not a` has one operand and one operator. */
export interface Operation {
  readonly kind: "arithmetic" | "comparison" | "logic" | "not";
  readonly operands: readonly Expr[];
  readonly operators: readonly string[];
}

/** `a if x else b` has the condition `x`, and the results `a` and `b`. */
export interface Choice {
  readonly kind: "choice";
  readonly conditions: readonly Expr[];
  readonly results: readonly Expr[];
}

export interface Argument {
  /** The name is `indent` in `to_yaml(indent=2)`, and undefined for a positional argument. */
  readonly name: string | undefined;
  readonly value: Expr;
}

/** A filter's or test's name has no collection: `ansible.builtin.to_yaml` is read as `to_yaml`. */
export interface Filter {
  readonly kind: "filter" | "test";
  readonly name: string;
  readonly args: readonly Argument[];
}

/** A step follows an operand. Both `.name` and `["name"]` are an `index`. */
export type Step =
  | { readonly kind: "index"; readonly key: Expr }
  | { readonly kind: "slice"; readonly bounds: readonly Expr[] }
  | { readonly kind: "call"; readonly args: readonly Argument[] }
  | Filter;

export interface Parameter {
  readonly name: string;
  readonly value: Expr | undefined;
}

/** A tag is the code of one `{% … %}`. */
export type Tag =
  | { readonly kind: "condition"; readonly condition: Expr }
  | {
      readonly kind: "for";
      readonly targets: readonly string[];
      readonly collection: Expr;
      readonly condition: Expr | undefined;
    }
  | { readonly kind: "set"; readonly targets: readonly string[]; readonly value: Expr }
  /** A capture assigns its rendered body, as `{% set name %}` and Salt's `load_yaml` do. */
  | { readonly kind: "capture"; readonly name: string; readonly filters: readonly Filter[] }
  | { readonly kind: "with"; readonly parameters: readonly Parameter[] }
  | { readonly kind: "macro"; readonly name: string; readonly parameters: readonly Parameter[] }
  | { readonly kind: "call"; readonly parameters: readonly Parameter[]; readonly callee: Expr }
  | { readonly kind: "filter"; readonly filters: readonly Filter[] }
  | { readonly kind: "do"; readonly value: Expr }
  | { readonly kind: "include"; readonly path: Expr }
  /** The keyword is `import`, or one of Salt's `import_yaml`, `import_json` and `import_text`. */
  | {
      readonly kind: "import";
      readonly keyword: string;
      readonly path: Expr;
      readonly name: string;
    }
  | {
      readonly kind: "from";
      readonly path: Expr;
      readonly names: readonly { readonly name: string; readonly alias: string }[];
    };

/** A `group` only holds its body, as `else`, `block` and `autoescape` do. */
type Content = Tag | { readonly kind: "output"; readonly value: Expr } | { readonly kind: "group" };

/** A statement is an action with its span. A block's `elif` and `else` parts are its `branches`. */
export type Statement = Content & {
  readonly start: number;
  readonly end: number;
  readonly body: Statement[];
  readonly branches: Statement[];
};
