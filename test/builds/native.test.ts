import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { Linter } from "eslint";
import { describe, expect, test } from "vitest";
import { COMMANDS, ROOT, rootTest, sandbox, succeeded } from "../support/run.js";

const LANE = process.arch === "arm64" ? "arm64" : "amd64";

rootTest("runs alone in an empty root, its packages included", () => {
  const box = sandbox({ "in/a.tmpl": "${A}${B}", e: "A=1", v: "B: 2" });
  const script =
    "cp $T t; chroot . /t --env-format dotenv -e e --vars v 'in/*.tmpl' -- /t --install copy; cat in/a; cmp t copy";
  expect(succeeded(box.sh(script))).toBe("12");
});

test("keeps memory flat, however large the template and however many the placeholders or files", () => {
  const box = sandbox({ "big.tmpl": "${A}${@if A}${A|upper}${@end}".padEnd(400).repeat(100_000) });
  for (let i = 0; i < 60_000; i++)
    box.write(`many/${i % 30}/${i}.tmpl`, "${@for I in A}${I}${@end}");
  for (const source of ["big.tmpl", "- <big.tmpl >big", "many"]) {
    const kibibytes = Number(
      succeeded(box.sh(`/usr/bin/time -o peak -f %M $T ${source} && cat peak`, { A: "a" })),
    );
    expect(kibibytes).toBeLessThan(8000);
  }
});

// The engine and a package take about 2 MB more than a run without them.
test.for([
  ["--vars v.json t:-", false],
  ["t:a.json", false],
  ["t:a.ini", false],
  ["--vars a.yaml t:-", true],
  ["t:a.yaml", true],
])("whether %s starts the JavaScript engine: %s", ([args, starts]) => {
  const rendering = args.includes("--vars")
    ? "${a}"
    : args.endsWith("ini")
      ? "${@merge}a=2"
      : '${@merge}{"a": 2}';
  const box = sandbox({
    t: rendering,
    "v.json": '{"a": 1, /* note */}',
    "a.json": "{}",
    "a.ini": "a=1",
    "a.yaml": "a: 1",
  });
  const peak = (line) =>
    Number(succeeded(box.sh(`/usr/bin/time -o peak -f %M $T ${line} >printed && cat peak`)));
  expect(peak(args) - peak("--vars v.json a.ini:-") > 1300).toBe(starts);
});

test("does not hold the path of the clone that built it", () => {
  expect(readFileSync(COMMANDS.native[0]).includes(`${ROOT}/`)).toBe(false);
});

// Where two record types of different shapes meet in a union, scriptc compiles a certain TypeError.
test("holds no conversion that always fails", () => {
  const program = readFileSync(`${ROOT}/build/program.c`, "latin1");
  const traps = program.match(/".{1,400} is not representable in the target union/g);
  expect(traps).toEqual(['"undefined is not representable in the target union']);
});

test("prints the version of package.json", () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(succeeded(sandbox().run(["--version"]))).toBe(`tmplexec ${version}\n`);
});

test("a plain run maps few stacks, each above pages that cannot be touched", () => {
  const trace = succeeded(
    sandbox({ "a.tmpl": "" }).sh("strace -o trace -e mmap,mprotect $T a.tmpl && cat trace"),
  );
  const stacks = [...trace.matchAll(/^mmap\(NULL, 1310720, .* = (\w+)$/gm)];
  expect(stacks.length).toBeGreaterThan(0);
  expect(stacks.length).toBeLessThanOrEqual(8);
  for (const [, start] of stacks) expect(trace).toContain(`mprotect(${start}, 262144, PROT_NONE)`);
});

describe("the SBOM", () => {
  const sbom = () => JSON.parse(readFileSync(`dist/tmplexec-linux-${LANE}.cdx.json`, "utf8"));
  const names = () => sbom().components.map(({ name }) => name);

  test("has the executable's checksum", () => {
    const [sum] = execFileSync("sha256sum", COMMANDS.native, { encoding: "utf8" }).split(" ");
    expect(sbom().metadata.component.hashes).toEqual([{ alg: "SHA-256", content: sum }]);
  });

  test("gives the C libraries their CPEs and exact versions", () => {
    const component = (name) => sbom().components.find((each) => each.name === name);
    for (const name of ["libgcc", "Mbed TLS", "musl", "QuickJS-ng"])
      expect(component(name).cpe).toMatch(/^cpe:2\.3:a:[\w-]+:\w+:\d+\.\d+\.\d+(:\*){7}$/);
    // scriptc has a snapshot of it, which is later than the release that its header names.
    const { version, purl } = component("QuickJS-ng");
    expect(version).toMatch(/^\d+\.\d+\.\d+\+[0-9a-f]{40}$/);
    expect(purl).toBe(`pkg:github/quickjs-ng/quickjs@${version.split("+")[1]}`);
  });

  test("lists the C that is linked in", () => {
    expect(names()).toEqual(
      expect.arrayContaining(["@scriptc/runtime", "Mbed TLS", "musl", "QuickJS-ng", "zlib"]),
    );
  });

  test("lists our dependencies, and what was bundled with them", () => {
    const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
    const expected = [...Object.keys(dependencies), "picomatch", "path-browserify"];
    expect(names()).toEqual(expect.arrayContaining(expected));
    expect(names()).not.toContain("fastq");
  });
});

test("the bundled packages use no global that the engine lacks", () => {
  // yaml looks for btoa before it calls it, and diff sets a timer only if it is given a callback.
  const globals = { btoa: false, setTimeout: false };
  const config = { rules: { "no-undef": "error" }, languageOptions: { globals } };
  const paths = readdirSync("build/stage/node_modules", { recursive: true });
  const bundles = paths.filter((path) => path.endsWith("/index.js"));
  expect(bundles).toContain("yaml/index.js");
  const lacking = bundles.flatMap((name) =>
    new Linter()
      .verify(readFileSync(`build/stage/node_modules/${name}`, "utf8"), config)
      .map(({ message }) => `${name}: ${message.split("'")[1]}`),
  );
  expect([...new Set(lacking)]).toEqual([]);
});

test("NOTICES is up to date", () => {
  expect(readFileSync("NOTICES", "utf8")).toBe(
    execFileSync(process.execPath, ["release/notices.js", LANE], { encoding: "utf8" }),
  );
});
