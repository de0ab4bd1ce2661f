import { expect, test } from "vitest";
import { random } from "../support/random.js";
import { refused, rootTest, sandbox, succeeded } from "../support/run.js";

const ENV = { A: "7", B: "-12", C: "0", D: "250" };

/** Each expression is a pair: ours, and bash's. Depth 2 keeps every result far below 2^53. */
function expressions(seed) {
  const { below, pick } = random(seed);
  const same = (text) => [text, text];
  const pair = (make, ...parts) => [0, 1].map((side) => make(...parts.map((part) => part[side])));
  const atom = () => same(pick([`${below(20)}`, pick(Object.keys(ENV)), "${A}", "${U:-3}"]));
  const divisor = () => same(pick(["A", "B", `${1 + below(9)}`, "-3"]));
  const number = (depth) => {
    if (depth === 0) return atom();
    const [left, right, symbol] = [number(depth - 1), number(depth - 1), pick([..."+-*/%"])];
    return pick([
      () => pair((a, b) => `${a} ${symbol} ${b}`, left, "/%".includes(symbol) ? divisor() : right),
      () => pair((a, b) => `(${a}) - (${b})`, left, right),
      () => pair((a, b) => `-(${a} + ${b})`, left, right),
      () => [
        `min(${left[0]}, ${right[0]})`,
        `(${left[1]} < ${right[1]} ? ${left[1]} : ${right[1]})`,
      ],
      () => [
        `max(${left[0]}, ${right[0]})`,
        `(${left[1]} > ${right[1]} ? ${left[1]} : ${right[1]})`,
      ],
    ])();
  };
  const condition = (depth) => {
    const symbol = pick(["<", "<=", ">", ">="]);
    if (depth === 0) return pair((a, b) => `${a} ${symbol} ${b}`, number(1), number(1));
    const [left, right] = [condition(depth - 1), condition(below(depth))];
    return pick([
      () => [`${left[0]} and ${right[0]}`, `${left[1]} && ${right[1]}`],
      () => [`${left[0]} or ${right[0]}`, `${left[1]} || ${right[1]}`],
      () => pair((a, b) => `(${a} || ${b}) && ${a}`, left, right),
      () => [`not (${left[0]})`, `!(${left[1]})`],
    ])();
  };
  return { number, condition };
}

test.for([1, 2, 3])("arithmetic and conditions agree with bash, seed %i", (seed) => {
  const { number, condition } = expressions(seed);
  const cases = Array.from({ length: 1000 }, (_, i) => {
    const [ours, theirs] = i % 2 ? number(2) : condition(3);
    return [i % 2 ? `\${@calc ${ours}}` : `\${@if ${ours}}1\${@else}0\${@end}`, theirs];
  });
  const box = sandbox({
    template: cases.map(([ours]) => `${ours}\n`).join(""),
    script: cases.map(([, theirs]) => `echo $((${theirs}))\n`).join(""),
  });
  const label = (stdout) => stdout.split("\n").map((result, i) => [cases[i]?.[0], result]);
  const wanted = label(succeeded(box.exec(["bash", "--norc", "script"], ENV)));
  expect(wanted).toHaveLength(cases.length + 1);
  expect(label(succeeded(box.run(["template:-"], ENV)))).toEqual(wanted);
});

test.for(["${@calc S + 1}", "${@if S > 1}${@end}", "${@for I in 1..S}${@end}", "${@calc 1 / Z}"])(
  "the error of %s has a position and no value",
  (template) => {
    const stderr = refused(sandbox().run(["-"], { S: "hunter2", Z: "000" }, template));
    expect(stderr).toMatch(/^<stdin>:1:\d+: error: /);
    expect(stderr).not.toMatch(/hunter2|000/);
  },
);

test("--list-vars sees the variables of expressions", () => {
  const template = "${@calc A + ${B:-1}} ${@if C or D > 1}${@end} ${@for I in 1..E}${I}${@end}";
  const listed = JSON.parse(succeeded(sandbox().run(["--list-vars", "--json", "-"], {}, template)));
  expect(listed.map(({ name }) => name)).toEqual(["A", "B", "C", "D", "E"]);
});

test("exists follows links, and is false for a dangling one", () => {
  const box = sandbox({ "a.pem": "" });
  succeeded(box.sh("ln -s a.pem b.pem; ln -s absent c.pem; ln -s e.pem e.pem"));
  const template = '${@for S in L}${@if exists "${S}.pem"}${S}${@end}${@end}';
  expect(succeeded(box.run(["-"], { L: `a,b,c,d,e,a.pem/f,${"g".repeat(300)}` }, template))).toBe(
    "ab",
  );
});

rootTest("exists does not take a closed directory for an empty one", () => {
  const box = sandbox({
    "certs/a.pem": "",
    t: '${@if exists "certs/a.pem"}tls${@else}plain${@end}',
  });
  const result = box.sh("chmod 0 certs; setpriv --bounding-set -all $T - <t");
  expect(refused(result)).toBe(
    "<stdin>:1:1: error: cannot tell whether the path exists: permission denied\n",
  );
});
