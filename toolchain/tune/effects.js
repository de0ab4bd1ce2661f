// What a line of the emitted C can do to the fields and globals that hold references. Whatever is
// not recognised is taken to do anything.
import { mentionsIn } from "./functions.js";

/** Calls that run none of our code, and so change no field or global. */
const INERT =
  /^(sc_(r?retain|r?release|r?new|bytes|ue)_|scr_(str|arr|bytes|map|union|box|closure|math|bit|f64|throw|exc|error_new)|(if|fmod|floor)$)/;

/** The field or global that a line stores to, and the object that has it. */
function storeIn(code) {
  const [, owner, place] = /(?:(\w*)->|^)(sc_(?:fld|g)_\w+) = /.exec(code) ?? [];
  return { owner, place };
}

/** Filling in a new object, or a module's constants, replaces nothing that anyone else has read. */
function overwrittenBy({ name, lines }) {
  const mentions = mentionsIn(lines);
  const isFirstValue = ({ owner }) => {
    if (owner === undefined) return /^sc_f__x25_init_\d+$/.test(name);
    const origin = mentions.has(owner) ? lines[mentions.get(owner)[0]].code : "";
    return (
      /^sc_r?new_/.test(name) ||
      / = sc_rnew_\w+\(\);$/.test(origin) ||
      (name.endsWith("_constructor") && origin.endsWith("(sc_l_this_0);"))
    );
  };
  return lines
    .map(({ code }) => storeIn(code))
    .filter((store) => store.place && !isFirstValue(store))
    .map(({ place }) => place);
}

/** A call through a pointer is listed as ")". */
const calleesIn = (code) => code.match(/\w+(?=\()|(?<=>\w+)\)(?=\()/g) ?? [];

/** Gives a test of whether a line can replace what a field or global holds. Fields go by name. */
export function analyseEffects(functions) {
  const summaries = functions.map((each) => ({
    name: each.name,
    overwritten: new Set(overwrittenBy(each)),
    callees: [...new Set(each.lines.flatMap(({ code }) => calleesIn(code)))],
  }));
  const mutable = new Set(summaries.flatMap(({ overwritten }) => [...overwritten]));

  const sparing = new Map();
  /** Our functions that leave `place` alone, however deep their calls go. */
  function functionsSparing(place) {
    if (sparing.has(place)) return sparing.get(place);
    const ours = summaries.filter(
      (each) => /^sc_f_/.test(each.name) && !each.overwritten.has(place),
    );
    const names = new Set(ours.map(({ name }) => name));
    for (let before = 0; before !== names.size;) {
      before = names.size;
      for (const { name, callees } of ours)
        if (names.has(name) && !callees.every((callee) => spares(callee, names)))
          names.delete(name);
    }
    sparing.set(place, names);
    return names;
  }
  const spares = (callee, names) => names.has(callee) || INERT.test(callee);

  return (code, place) => {
    // While this function waits, a constructor that called it may go on.
    if (storeIn(code).place === place || code.includes("scr_await")) return true;
    if (!mutable.has(place)) return false;
    return !calleesIn(code).every((callee) => spares(callee, functionsSparing(place)));
  };
}
