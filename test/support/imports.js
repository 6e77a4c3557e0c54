// Finds circles of imports, including imports of types, which ESLint's `no-cycle` rule ignores.
import { readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { globSync } from "tinyglobby";
import ts from "typescript";

/** Returns the node that names a module, if this node imports one in any of TypeScript's forms. */
function specifierIn(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node) || ts.isJSDocImportTag(node))
    return node.moduleSpecifier;
  if (ts.isImportTypeNode(node)) return node.argument.literal;
  if (ts.isExternalModuleReference(node)) return node.expression;
  if (!ts.isCallExpression(node)) return undefined;
  const { kind, text } = node.expression;
  return kind === ts.SyntaxKind.ImportKeyword || text === "require" ? node.arguments[0] : undefined;
}

/** Lists the project's files that a file imports. */
function importsOf(file) {
  const specifiers = [];
  const visit = (node) => {
    const specifier = specifierIn(node)?.text;
    if (specifier?.startsWith(".")) specifiers.push(specifier);
    node.jsDoc?.forEach(visit);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest));
  return specifiers.map((specifier) => {
    const options = { module: ts.ModuleKind.NodeNext, allowJs: true };
    const { resolvedModule } = ts.resolveModuleName(specifier, file, options, ts.sys);
    if (!resolvedModule) throw new Error(`${file} imports ${specifier}, which does not exist`);
    return resolve(resolvedModule.resolvedFileName);
  });
}

/** Lists circles such as "a.ts -> b.ts -> a.ts". The list is empty only if there is no circle. */
export function findImportCircles(root, folders) {
  const circles = new Set();
  const visited = new Set();
  const visit = (file, importers) => {
    if (importers.includes(file)) {
      const circle = [...importers.slice(importers.indexOf(file)), file];
      circles.add(circle.map((each) => relative(root, each)).join(" -> "));
    } else if (!visited.has(file)) {
      visited.add(file);
      for (const imported of importsOf(file)) visit(imported, [...importers, file]);
    }
  };
  const patterns = folders.map((folder) => `${folder}/**/*.{ts,cts,js}`);
  for (const file of globSync(patterns, { cwd: root }).sort()) visit(resolve(root, file), []);
  return [...circles];
}
