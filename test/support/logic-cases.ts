/** The cases of cases.ts, and those for expressions, further tags and quoted names. */
import * as basic from "./cases.js";

export const VARIABLES = {
  ...basic.VARIABLES,
  N: "3",
  OCTAL: "010",
  M: "rock and roll",
  "db-password": "s3",
  "tls.crt": "pem",
  URL_1: "one",
  ARRAY: '[{"host": "a", "port": 1.10}, "b\\n", null]',
  OBJECT: '{"z": 1, "a": [2]}',
  defined: "1",
  exists: "",
  like: "x",
  json: "p,q",
};

const TRUE = [
  "B == one or B == two",
  "B == one || B == two",
  "A and B && not OFF",
  "A or U and OFF",
  "not (OFF or U)",
  "not B == one",
  "A or U == unevaluated",
  "defined E",
  "not defined U",
  'defined ${"tls.crt"}',
  '${"tls.crt"}',
  '"${U:-md5}" == md5',
  "${B|upper} == 'TWO'",
  'P like "*.tar.?z"',
  "N > 2 and N >= 3 and N <= 3 and N < 10",
  "N * 2 - 1 > OCTAL / 3 + A",
  'M == "rock and roll"',
  "defined",
  "not exists",
  "like == x",
];
const FALSE = [
  "B == one or B == three",
  "(A or U) and OFF",
  "U and U == unevaluated",
  "defined U",
  '${"tls.key"}',
  "P like *.tar",
  "B like ${STAR}",
  "N > 3",
  "OCTAL < 9",
];
const asked = (condition) => `\${@if ${condition}}y\${@else}n\${@end}`;
const IGNORE = { undefined: "ignore" };
const BRACES = { leftDelim: "{{", rightDelim: "}}" };
const UNDERSCORES = { leftDelim: "__", rightDelim: "__" };

export const RENDERS = [
  ...basic.RENDERS,
  ...TRUE.map((condition) => [asked(condition), "y"]),
  ...FALSE.map((condition) => [asked(condition), "n"]),
  ["${@calc N * 2 + 1} ${@calc (N + 1) * -2} ${@calc OCTAL} ${@calc ${U:-4} % N}", "7 -8 10 1"],
  ["${@calc -7 / 2} ${@calc -7 % 2} ${@calc -1 / 2} ${@calc -2 % 2}", "-3 -1 0 0"],
  ["${@calc min(N, 2, 9)} ${@calc max(1, N - 5)} ${U:-${@calc N * N}}", "2 1 9"],
  ["${@calc 9007199254740991 + 1}", "9007199254740992"],
  ["${@for I in 0..N - 1}${I}${@end} [${@for I in 1..0}${U}${@end}]", "012 []"],
  [
    "${@for I in 1..4}\n ${@if I < 4}\n${I}${@# c}\n ${@else}\nx ${@end}\n${@end}\n.",
    "1\n\n2\n\n3\n\nx \n.",
  ],
  ["${@for I in 1..3}" + "${@# c}a".repeat(300) + "${@end}", "a".repeat(900)],
  ['${@for I in -1..A join ","}${I}${@end}', "-1,0,1"],
  ["${@for I, X in L}${I}${X}${@end} ${@for H in ${U:-a,b}}<${H}>${@end}", "0a1b2c <a><b>"],
  [
    '${@set X = a ${B}}\n${@set B = " 2"}${X}${B}${@if U}${@set X = no}${@end} ${X}',
    "a two 2 a two",
  ],
  ["${@set S = 0}${@for I in 1..4}${@set S = ${@calc S + I}}${@end}${S}", "10"],
  ['a\n  ${@# note ${U} {x}}\nb${@if U}${@error "no"}${@end}', "a\nb"],
  ['${@for S in ARRAY json join "|"}${S}${@end}', '{"host": "a", "port": 1.10}|b\n|null'],
  ["${@for K, V in OBJECT json}${K}=${V};${@end}${@for I in json}${I}${@end}", "z=1;a=[2];pq"],
  ["${@for I, S in ARRAY json}${I}${@end} ${ARRAY|get:0.port}", "012 1.10"],
  ['${"db-password"} ${"tls.crt"|upper} ${"a b":-d} ${"URL_${A}"} ${#"tls.crt"}', "s3 PEM d one 3"],
  [
    '{{ "tls.crt" }} {{ "x" | upper }} {{ user.name }}',
    'pem {{ "x" | upper }} {{ user.name }}',
    BRACES,
  ],
  ["__B__ __APP_X__ a__b", "two 1 a__b", UNDERSCORES],
  ["${a-b} ${x+1} $${n} ${U:-${A}} ${U|json}", "${a-b} ${x+1} $${n} ${U:-1} ${U|json}", IGNORE],
  [
    '${A} $${A} ${E:-d} ${"tls.crt"} ${"tls.key"} ${sys.cpus}',
    '1 ${A} d pem ${"tls.key"} ${sys.cpus}',
    IGNORE,
  ],
  [
    "${@#-} ${a.b} $((1+2)) ${sys.cpus}",
    "${@#-} ${a.b} $((1+2)) ${sys.cpus}",
    { undefined: "keep" },
  ],
];

export const REFUSALS = [
  ...basic.REFUSALS,
  ["${db-password}", ["1:1 invalid-placeholder"]],
  ['${"tls.key"} ${"URL_${N}"}', ["1:1 undefined-variable", "1:14 invalid-value"]],
  ["${B//[[:digits:]]/x}", ["1:1 invalid-value"]],
  ["${U}", ["1:1 empty-variable"], { undefined: "empty", noEmpty: true }],
  ["${@calc B + 1}", ["1:1 invalid-value"]],
  ["${@calc 1 + U}", ["1:13 undefined-variable"]],
  ["${@calc 1 / (N - 3)}", ["1:14 invalid-value"]],
  ["${@calc 9007199254740992 + 1}", ["1:28 invalid-value"]],
  ["${@calc 1 +}", ["1:1 invalid-block"]],
  [`\${@calc ${"(".repeat(65)}1${")".repeat(65)}}`, ["1:1 limit"]],
  [asked("B > 1"), ["1:1 invalid-value"]],
  [asked("N + 1"), ["1:1 invalid-block"]],
  [asked("(A"), ["1:1 invalid-block"]],
  ["${@for I in 1..2000000}${U}${@end}", ["1:1 limit"]],
  ["${@for I in B json}${@end}", ["1:1 invalid-value"]],
  ["${@for I in OBJECT json}${@end}", ["1:1 invalid-value"]],
  ['${@error "no ${B}"}', ["1:1 template-error"]],
  ["${B|words}", ["1:1 invalid-filter"]],
];
