// Which npm packages the source imports, and which of their exports it uses.
import { ts } from "../locked.js";

function* descendants(node) {
  yield node;
  for (const child of node.getChildren()) yield* descendants(child);
}

/** For `const { a } = await import(…)`, or `const p = await import(…)` and then `p.a`. */
function namesUsed({ name, parent }) {
  if (ts.isObjectBindingPattern(name))
    return name.elements.map((element) => (element.propertyName ?? element.name).text);
  return [...descendants(parent.parent.parent)]
    .filter((node) => ts.isPropertyAccessExpression(node) && node.expression.text === name.text)
    .map((node) => node.name.text);
}

/** A `[package, export]` for each use in one TypeScript file. */
export function usesIn(source) {
  if (!source.includes("await import(")) return [];
  const file = ts.createSourceFile("source.ts", source, ts.ScriptTarget.Latest, true);
  return [...descendants(file)].flatMap((node) => {
    if (!ts.isCallExpression(node) || node.expression.kind !== ts.SyntaxKind.ImportKeyword)
      return [];
    const { text: name } = node.arguments[0];
    if (name.startsWith(".") || name.startsWith("node:")) return [];
    if (!ts.isVariableDeclaration(node.parent.parent))
      throw new Error(`give ${node.getText()} a name: const x = await ${node.getText()}`);
    return namesUsed(node.parent.parent).map((used) => [name, used]);
  });
}
