// scriptc retains a value each time that it reads one, and releases it afterwards. This drops the
// pair where the value is only looked at, and its source holds it for all that time.
import { CALL, mentionsIn, RELEASE, RETAIN } from "./functions.js";

const DEFINITION = new RegExp(
  String.raw`^(\w+ \*(sc_t\d+) = )(?:${RETAIN}\((.+)\)|(.+&sc_unit_\d+));$`,
);
const IMMORTAL = /^\(\w+ \*\)&sc_(lit|unit|fc)_\w+$/;
const FIELD = /^(sc_t\d+)->(sc_fld_\w+)$/;
const ARM = /^\(\w+ \*\)scr_union_peek\((sc_t\d+)\)$/;

/** The runtime's functions that keep none of their arguments, and those that keep all but the first. */
const READS_ALL =
  /^(sc_bytes_|sc_ue_|scr_(str_(?!concat|release)|bytes_(?!release)|arr_(len|get|state|has|includes|index_of|join|slice)|map_(get|has|size|iter)|union_(peek|get)))/;
const READS_FIRST = /^scr_(arr_(push|set)|map_set)_/;

/** Whether a line uses a temporary without taking over its reference. */
function onlyReads(code, name, borrowers) {
  const rest = code
    .replaceAll(`${name}->fn)(${name}`, "")
    .replace(new RegExp(String.raw`\b${name}->|(${RETAIN}|scr_union_peek)\(${name}\)`, "g"), "_");
  if (!new RegExp(String.raw`\b${name}\b`).test(rest)) return true;
  if (/^bool sc_t\d+ = sc_t\d+ [!=]= sc_t\d+;$/.test(rest)) return true;
  const [, callee, list] =
    /^(?:[\w *]+ = )?!?(?:\(\w+ \*\))?(\w+)\(([\w, .]*)\);$/.exec(rest) ?? [];
  if (!callee || !list.split(", ").includes(name)) return false;
  const readsAt = (position) => {
    if (CALL.test(rest)) return borrowers.get(callee)?.[position];
    // Concatenation appends in place to a first argument that has a single reference.
    if (callee === "scr_str_concat") return position === 1;
    return READS_ALL.test(callee) || (position === 0 && READS_FIRST.test(callee));
  };
  return list.split(", ").every((argument, position) => argument !== name || readsAt(position));
}

/** The lines that can run after `first`, up to and including `last`. */
function linesBetween(lines, first, last) {
  const codeOf = (end) => lines.slice(first + 1, end).map(({ code }) => code);
  let between = codeOf(last + 1);
  const canReturn = between.some((code) => /^(for|while|do)\b|:;$/.test(code));
  if (canReturn) {
    const end = lines.findIndex(
      ({ code, depth }, index) => index > last && code[0] === "}" && depth < lines[first].depth,
    );
    between = codeOf(end < 0 ? lines.length : end);
  }
  // The releases on a way out come after every use.
  const exit = canReturn ? /^return\b/ : /^(return|goto|break|continue)\b/;
  let isLeaving = false;
  return between.reverse().filter((code) => {
    isLeaving = exit.test(code) || (isLeaving && (code === "" || RELEASE.test(code)));
    return !isLeaving;
  });
}

export function borrowTemporaries({ lines }, borrowers, canOverwrite) {
  const mentions = mentionsIn(lines);
  const borrowed = new Map();

  /** Whether the value that line `first` read from `source` is still held there at line `last`. */
  function holds(source, first, last) {
    const between = linesBetween(lines, first, last);
    const staysPut = (place) => !between.some((code) => canOverwrite(code, place));
    if (source.startsWith("sc_g_")) return staysPut(source);
    if (FIELD.test(source))
      return staysPut(FIELD.exec(source)[2]) && holds(FIELD.exec(source)[1], first, last);
    if (ARM.test(source)) return holds(ARM.exec(source)[1], first, last);
    if (borrowed.has(source)) return holds(...borrowed.get(source), last);
    return (
      mentions.has(source) &&
      between.every((code) => !code.includes(source) || onlyReads(code, source, borrowers))
    );
  }

  lines.forEach((line, first) => {
    const [, declaration, name, retained, source = retained] = DEFINITION.exec(line.code) ?? [];
    if (!name || mentions.get(name)[0] !== first) return;
    const later = mentions.get(name).slice(1);
    const uses = later.filter((index) => !RELEASE.test(lines[index].code));
    const canBorrow = IMMORTAL.test(source)
      ? !uses.some((index) => lines[index].code.includes(`${name} = `))
      : uses.every((index) => onlyReads(lines[index].code, name, borrowers)) &&
        holds(source, first, uses.at(-1) ?? first);
    if (!canBorrow) return;
    borrowed.set(name, [source, first]);
    line.code = `${declaration}${source};`;
    for (const index of later) if (!uses.includes(index)) lines[index].code = "";
  });
}
