/**
 * The language by example. The unit tests run these in process, and the end-to-end suite runs them
 * on each build. A case is [template, result, options].
 */
export const VARIABLES = {
  A: "1",
  B: "two",
  E: "",
  P: "/srv/app/x.tar.gz",
  W: "éa",
  REF: "B",
  L: "a, b,,c",
  Q: "a'b\"c\\ &\n",
  OFF: "Off",
  APP_Y: "2",
  APP_X: "1",
  STAR: "*",
};

const delimiters = (leftDelim, rightDelim) => ({ leftDelim, rightDelim });

export const RENDERS = [
  ["${A}${B}[${E}]", "1two[]"],
  ["$host $1 $$ $(id) `id` \\ $", "$host $1 $$ $(id) `id` \\ $"],
  ["$${A} $$${A} $$$${A} $${not.valid}", "${A} $1 $${A} ${not.valid}"],
  ["${A} $${A} ${A} $$host $host $host", "1 ${A} 1 $$host $host $host"],
  ["${U:-d} ${E:-d} [${E-d}] ${U-d}", "d d [] d"],
  ["[${U:+w}] [${E:+w}] ${E+w} ${A:+w}", "[] [] w w"],
  ["${U:-a} ${U:=x} ${U} ${U:-a} ${E:=y}${E}", "a x x x yy"],
  ["${A:?m} [${E?m}]", "1 []"],
  ["${U:-${U2:-${A}}} ${A:-${UNUSED}}", "1 1"],
  ['${U:-{"a":{"b":1}}} ${U:-\'q\' \\n} ${U:-$${A}}', '{"a":{"b":1}} \'q\' \\n ${A}'],
  [
    "${#W} ${W^} ${W^^} ${P:5:3} ${P: -2} ${P:(-6):-3} ${P:${A}:${A}} ${!REF}",
    "2 Éa ÉA app gz tar s two",
  ],
  ["${P##*/} ${P%%.*} ${P%.*} ${P#*/}", "x.tar.gz /srv/app/x /srv/app/x.tar srv/app/x.tar.gz"],
  [
    "${P//\\//&} ${P////_} ${B/#t/T} ${B/%o} ${B//[a-t]/-}",
    "&srv&app&x.tar.gz _srv_app_x.tar.gz Two tw -w-",
  ],
  ["${B#${STAR}} ${STAR/${STAR}/x} ${!REF:-d} ${!B:-d}", "two x two d"],
  ["${B|upper|json} ${B | base64 | base64d} ${U:-a b | url} ${B^^|json}", '"TWO" two a%20b "TWO"'],
  ["${U:-a|b} ${U:- | json}", 'a|b ""'],
  [
    "${Q|json} ${Q|html} ${Q|regex}",
    '"a\'b\\"c\\\\ &\\n" a&#39;b&quot;c\\ &amp;\n a\'b"c\\\\ &\\n',
  ],
  [
    "${U:-  x   | trim} ${OFF|bool} ${A|bool} ${A|int} ${A|port} ${B|oneof:one, two} ${B^^|lower|raw}",
    "x false true 1 1 two two",
  ],
  ["${E|sha256}", "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"],
  ["${Q|indent:2}${Q//&/|trim}", "a'b\"c\\ &\na'b\"c\\ |trim\n", { warns: true }],
  ["a\n${@if OFF}\n${U}\n${@elif not U}\nb\n${@else}\nc\n${@end}\n", "a\nb\n"],
  [
    '${@if B == two}1${@end}${@if B != "two"}2${@end}${@if E == ""}3${@end}${@if B == ${B}}4${@end}',
    "134",
  ],
  ["\ufeff  ${@if A} \r\nx\r\n\t${@end}", "\ufeffx\r\n"],
  ["x ${@if A}\ny${@end}\n", "x \ny\n"],
  ['${@for A in L join "\\n"}${A}${@end} ${A}', "a\nb\nc 1"],
  [
    '${@for I in P split "/" join ","}${@for J in I split "."}<${J}>${@end}${@end}',
    "<srv>,<app>,<x><tar><gz>",
  ],
  ["${@for K, V in APP_*}${K}=${V};${@end}${@for I in E}${U}${@end}", "X=1;Y=2;"],
  ["$A $$A ${A} $$ $1 $", "1 $A 1 $ $1 $", { bare: true }],
  ["${A} ${B} $${A} $${B} ${a.b} ${B:-${A}}", "1 ${B} ${A} $${B} ${a.b} ${B:-1}", { only: ["A"] }],
  ["${@for I in L}${I}${@end}${I}", "abc${I}", { only: ["APP_*"] }],
  [
    "${U} ${U|json} ${U#x} ${U:-d} ${a.b} ${A|nope} ${U:-${U2}}",
    "${U} ${U|json} ${U#x} d ${a.b} ${A|nope} ${U2}",
    { undefined: "keep" },
  ],
  ["[${U}] ${#U} ${U|json}", '[] 0 ""', { undefined: "empty" }],
  ["${E:-d}[${E:+x}]", "d[]", { noEmpty: true }],
  [
    "${A} \\${A} \\\\${A} \\\\\\${A} $${A} a\\\\b",
    "1 ${A} \\1 \\${A} $1 a\\\\b",
    { escape: "backslash" },
  ],
  ["${@for I in L}\\\\${I}\\${I}${@end}", "\\a${I}\\b${I}\\c${I}", { escape: "backslash" }],
  ["$${A} $$A $U", "$1 $1 $U", { escape: "none", bare: true, undefined: "keep" }],
  [
    "{{A}} {{ B | upper }} {{ U:-d }} {{{A}}} {{ .Values.x }} ${A}",
    "1 TWO d {1} {{ .Values.x }} ${A}",
    delimiters("{{", "}}"),
  ],
  ['{a: 1, b: "{B}"} {width:10px} {}', '{a: 1, b: "two"} {width:10px} {}', delimiters("{", "}")],
  ["50%; %A%%B% %U:-d%", "50%; 1two d", delimiters("%", "%")],
  [":A: at 10:30 ::B:", "1 at 10:30 :two", delimiters(":", ":")],
  ["%{@if A}%{B}%{@end} %{", "two %{", delimiters("%{", "}")],
  ["{{A}} $B {{A}} $B", "1 two 1 two", { ...delimiters("{{", "}}"), bare: true }],
];

/** A case is [template, "line:column code" of each error, options]. */
export const REFUSALS = [
  [
    "é ${U}\r\n${A}${U2}\r${U3}",
    ["1:3 undefined-variable", "2:5 undefined-variable", "3:1 undefined-variable"],
  ],
  ["\ufeff${U:-${U2}${U3}}", ["1:6 undefined-variable", "1:11 undefined-variable"]],
  [
    "${} ${ A} ${A } ${1} ${a.b}",
    ["1:1", "1:5", "1:11", "1:17", "1:22"].map((at) => `${at} invalid-placeholder`),
  ],
  ["${A:-x\n} ${U}", ["1:1 invalid-placeholder", "2:3 undefined-variable"]],
  [
    "${A:x} ${A:} ${A^x}",
    ["1:1 invalid-placeholder", "1:8 invalid-placeholder", "1:14 invalid-placeholder"],
  ],
  [
    "${U:?} ${E:?m} ${U#x} ${#U}",
    [
      "1:1 required-variable",
      "1:8 required-variable",
      "1:16 undefined-variable",
      "1:23 undefined-variable",
    ],
  ],
  [
    "${A|nope} ${A|indent} ${A|json:1}",
    ["1:1 invalid-filter", "1:11 invalid-filter", "1:23 invalid-filter"],
  ],
  [
    "${B|int} ${B|port} ${E|bool} ${B|oneof:a} ${Q|base64d}",
    ["1:1", "1:10", "1:20", "1:30", "1:43"].map((at) => `${at} invalid-value`),
  ],
  ["${!B} ${!P} ${B:2:-2}", ["1:1 invalid-value", "1:7 invalid-value", "1:13 invalid-value"]],
  ["${E} ${E-d}", ["1:1 empty-variable", "1:6 empty-variable"], { noEmpty: true }],
  ["${@if A}\n${U}", ["1:1 invalid-block", "2:1 undefined-variable"]],
  ["${@end}${@else}", ["1:1 invalid-block", "1:8 invalid-block"]],
  ["${@if A}${@else}${@else}${@end}", ["1:17 invalid-block"]],
  [
    "${@if}${@end} ${@for X}${@end} ${@include x}",
    ["1:1 invalid-block", "1:15 invalid-block", "1:32 invalid-block"],
  ],
  ["${@if U}${a.b}${@end} ${@while A}", ["1:9 invalid-placeholder", "1:23 invalid-placeholder"]],
  [
    "${@if U == a}${U2}${@end}${@for I in U}${@end}",
    ["1:1 undefined-variable", "1:26 undefined-variable"],
  ],
  ["${@for I in L}${U}${@end}", ["1:15 undefined-variable"]],
  ["$\0{\0A\0}\0$\0{\0B\0}\0", ["1:1 encoding"]],
];

/** The command-line form of a case's options. */
export function toArguments(options = {}) {
  return Object.entries(options).flatMap(([name, value]) => {
    const option = `--${name.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`)}`;
    if (name === "warns") return ["--quiet"];
    return value === true ? [option] : [option, String(value)];
  });
}
