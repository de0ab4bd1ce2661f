/** What the fuzzers make templates of. */
import { REFUSALS, RENDERS } from "./cases.js";
import { NOISE, words } from "./fuzz.js";

/** The language of version 0.1, in whole pieces and in fragments. */
export const FIRST_PARTS = [
  ...words(
    "${ ${ ${A ${B ${U ${E ${A} ${B} ${N} ${E} } } } $ $$ $A $a { {{ }} % \\ \\\\ : :- := :+ :? - # ## %% / // /# ^ ,, ! | * ? [ ] [[:alpha:]] 1 -1 A L REF",
  ),
  ...words(
    "\" ' ${@if ${@elif ${@else} ${@end} ${@for ${@include in not == join split APP_* , |json |yaml |int |indent:2 |base64d |oneof:a |xml |upper",
  ),
  ...words('k: - > <a> </a> <!-- --> <![CDATA[ ]]> // /* "*v": ${U:-d} ${E:-d} ${N:-} ( )'),
  " | ",
  "${@for I in L}",
  "${@if E}",
  ...NOISE,
];

export const LATER_PARTS = [
  ...words(
    '${"A" ${"a-b"} ${"${REF}"} ${"APP_${U:-X}"} ${a-b} ${N:1} ${sys.uid ${@calc ${@skip} ${@once} .. + < >= && || min( max( |words |get:0',
  ),
  ...["${@set N = ", '${@error "no"}', "${@# ", "${@calc N * ", "${@for I, X in ", "${@if N "],
  ...["${@for I in 1..N}", " json", " and ", " or ", "defined ", "exists ", " like "],
];

/** An expression that is often valid. */
export function randomExpression({ pick, list, below }) {
  const operand = () =>
    pick(["N", "N", "2", "0", "A", "U", "${N}", '"${E:-3}"', "'7'", "-N", "(N", "N)", "min(N,1)"]);
  const operator = () =>
    pick(words("+ - * / % < >= == != like and or && .. , and\tnot or\tdefined"));
  return [operand(), ...list(below(4), () => `${operator()} ${operand()}`)].join(pick([" ", ""]));
}

const TEMPLATE_PARTS = [...FIRST_PARTS, ...LATER_PARTS, '${@include "part"}'];

export function randomTemplate(generator) {
  const { below, pick, text } = generator;
  const tag = () => {
    const expression = randomExpression(generator);
    return pick([
      `\${@if ${expression}}y\${@else}n\${@end}`,
      `\${U:-\${@calc ${expression}}}`,
      `\${@for I in 0..${expression}}\${I}\${@end}`,
    ]);
  };
  const mutant = () => {
    const model = Buffer.from(pick([...RENDERS, ...REFUSALS])[0]).toString("latin1");
    const at = below(model.length);
    return model.slice(0, at) + text(TEMPLATE_PARTS, 2) + model.slice(at + below(3));
  };
  return below(2) ? text(TEMPLATE_PARTS, 12) : below(2) ? mutant() : tag();
}
