// scriptc's functions own their arguments, and release them on every way out. Where every caller is
// known, this moves the release to the caller, where temporaries.js can often drop it.
import { CALL, mentionsIn, RELEASE, RETAIN } from "./functions.js";

const RETAINED = new RegExp(String.raw`^${RETAIN}\((sc_t\d+)\)$`);
const RETAINS_LOCAL = new RegExp(String.raw`^[\w *]+ = ${RETAIN}\(sc_l_\w+\);$`);
const isPlain = (argument) => /^sc_t\d+$/.test(argument) || RETAINED.test(argument);

/** The functions that are named only by their prototype, their definition and plain calls. */
function directlyCalled(program, functions) {
  const unexplained = new Map();
  const count = (name, by) => unexplained.set(name, (unexplained.get(name) ?? 0) + by);
  for (const name of program.match(/\bsc_f_\w+/g)) count(name, 1);
  for (const { code } of functions.flatMap(({ lines }) => lines)) {
    const call = CALL.exec(code);
    if (call && call[2].split(", ").every(isPlain)) count(call[1], -1);
  }
  return functions.filter(({ name }) => unexplained.get(name) === 2);
}

/** Drops the releases of each parameter that is only read. Gives their functions, by position. */
function dropReleases({ parameters, lines }) {
  const mentions = mentionsIn(lines);
  return parameters.map((parameter) => {
    const uses = (mentions.get(parameter) ?? []).map((index) => lines[index]);
    const releases = uses.filter(({ code }) => !RETAINS_LOCAL.test(code));
    if (releases.length === 0 || !releases.every(({ code }) => RELEASE.test(code))) return null;
    const release = RELEASE.exec(releases[0].code)[1];
    for (const line of releases) line.code = "";
    return release;
  });
}

/** A call, followed by the releases that its function no longer makes. */
function withReleases(line, borrowers) {
  const [, name, list] = CALL.exec(line.code) ?? [];
  if (!borrowers.has(name)) return [line];
  const after = [];
  const args = list.split(", ").map((argument, position) => {
    const release = borrowers.get(name)[position];
    if (!release) return argument;
    if (RETAINED.test(argument)) return RETAINED.exec(argument)[1];
    after.push({ depth: line.depth, code: `${release}(${argument});` });
    return argument;
  });
  return [{ ...line, code: line.code.replace(`(${list});`, `(${args.join(", ")});`) }, ...after];
}

/** Gives, for each function that was changed, something true at each position that it borrows. */
export function borrowParameters(program, functions) {
  const borrowers = new Map(
    directlyCalled(program, functions).map((each) => [each.name, dropReleases(each)]),
  );
  for (const each of functions)
    each.lines = each.lines.flatMap((line) => withReleases(line, borrowers));
  return borrowers;
}
