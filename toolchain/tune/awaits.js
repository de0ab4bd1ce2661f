// scriptc gives each call of an async function a stack of its own, which costs a start about 2%.
// A function that is awaited at once can as well suspend on its caller's.

const AWAITED_CALL = new RegExp(
  String.raw`^( +)ScrPromise \*(sc_t\d+) = sc_as_(\w+\(.*\));.*\n` +
    String.raw`\1if \(scr_exc_pending\(\)\) \{\n(?:\1 .*\n)*\1\}\n` +
    String.raw`\1((?:[\w *]+ = (?:\([\w *]+\))?)?)scr_await_(?:void|f64|bool|ref|str)\(\2\);`,
  "gm",
);

/** The promise stays declared, as null, for the lines that release it. */
export function callAwaitedDirectly(program) {
  return program.replace(
    AWAITED_CALL,
    (_, indent, promise, call, assignment) =>
      `${indent}ScrPromise *${promise} = NULL;\n${indent}${assignment}sc_f_${call};`,
  );
}
