// The program is optimised for size, but for what has `@hot` in its doc comment: a function, a
// method, or a class with all its methods.
import { ts } from "../locked.js";

/** The marked names in one TypeScript file: `name`, `Class_method` or `Class_*`. */
export function hotNames(source) {
  if (!source.includes("@hot")) return [];
  const isHot = (node) => ts.getJSDocTags(node).some((tag) => tag.tagName.text === "hot");
  const file = ts.createSourceFile("source.ts", source, ts.ScriptTarget.Latest, true);
  return file.statements.flatMap((node) => {
    if (ts.isFunctionDeclaration(node)) return isHot(node) ? [node.name.text] : [];
    if (!ts.isClassDeclaration(node)) return [];
    if (isHot(node)) return [`${node.name.text}_*`];
    return node.members
      .filter(isHot)
      .map((member) => `${node.name.text}_${member.name?.text ?? "constructor"}`);
  });
}

export function markHot(program, names) {
  const hot = new Set(names);
  return program.replace(/^static (?=[^(\n]*sc_f_\w*?_m\d+_(\w+)\(.*\{)/gm, (start, name) =>
    hot.has(name) || hot.has(name.replace(/_.*/, "_*"))
      ? `${start}__attribute__((hot, optimize("O2"))) `
      : start,
  );
}
