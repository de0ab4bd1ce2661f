import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BUILD, COMMANDS, ROOT, sandbox, succeeded } from "../support/run.js";

const LANE = BUILD === "arm64" || process.arch === "arm64" ? "arm64" : "amd64";
const readElf = (option, path) =>
  execFileSync("readelf", ["-W", option, path], { encoding: "utf8" });

/** The names of the protections that an executable's headers lack. */
function lackingIn(path) {
  const [segments, dynamic] = [readElf("--segments", path), readElf("--dynamic", path)];
  const protections = {
    static: !/INTERP/.test(segments) && !/NEEDED/.test(dynamic),
    pie: /type is DYN/.test(segments) && /FLAGS_1.* PIE/.test(dynamic),
    relro: /GNU_RELRO/.test(segments),
    "bind now": /BIND_NOW/.test(dynamic),
    "no writable code": !/LOAD .* RWE /.test(segments) && !/TEXTREL/.test(dynamic),
    "no executable stack": /GNU_STACK .* RW /.test(segments),
  };
  return Object.keys(protections).filter((name) => !protections[name]);
}

describe.runIf(BUILD === "native" || BUILD === "arm64")("the executable", () => {
  const path = COMMANDS[BUILD].at(-1);

  test("is at most 3.5 MB", () => {
    expect(readFileSync(path).length).toBeLessThanOrEqual(3_500_000);
  });

  test("is a static PIE with full RELRO, and has nothing both writable and executable", () => {
    expect(lackingIn(path)).toEqual([]);
  });

  test("is told from one that has none of that", () => {
    const box = sandbox({ "a.c": "int main(void) {}" });
    succeeded(box.sh("gcc a.c -o lazy -no-pie -Wl,-z,norelro,-z,lazy,-z,execstack"));
    succeeded(box.sh("gcc a.c -o writable -static -nostdlib -Wl,-N,-e,main 2>&1"));
    expect(lackingIn(`${box.dir}/lazy`)).toEqual([
      "static",
      "pie",
      "relro",
      "bind now",
      "no executable stack",
    ]);
    expect(lackingIn(`${box.dir}/writable`)).toContain("no writable code");
  });

  let protectedNames;

  // musl has the checking function whether or not we use it, so the callers are what counts.
  test.for([
    ["the program", /^sc_f_/],
    ["our wrappers", /^sys_/],
    ["scriptc's runtime", /^scr_/],
    ["the JavaScript engine", /^js_/],
    ["Mbed TLS", /^mbedtls_/],
  ])("has the stack protector in %s", ([, names]) => {
    const objdump = `${LANE === "arm64" ? "aarch64" : "x86_64"}-linux-gnu-objdump`;
    const code = `${objdump} -d ${ROOT}/build/${LANE}/with-symbols`;
    const callers = `awk '/>:$/ { name = $2 } /<__stack_chk_fail(_local)?>$/ { print name }'`;
    protectedNames ??= succeeded(sandbox().sh(`${code} | ${callers} | tr -d '<>:'`)).split("\n");
    expect(protectedNames.filter((name) => names.test(name)).length).toBeGreaterThan(2);
  });

  // The header alone proves nothing: musl does not act on it.
  test("cannot write to its tables of addresses while it runs", () => {
    const [, start, size] = /GNU_RELRO +\S+ (\S+) \S+ \S+ (\S+)/.exec(readElf("--segments", path));
    const maps = succeeded(sandbox({ maps: "cat /proc/$PPID/maps" }).sh("$T -q --run 'sh maps'"));
    const mappings = [...maps.matchAll(/^(\w+)-(\w+) (...). .* (\/.*)$/gm)]
      .filter(([, , , , file]) => file === path)
      .map(([, from, to, access]) => ({
        from: BigInt(`0x${from}`),
        to: BigInt(`0x${to}`),
        access,
      }));
    const accessAt = (offset) => {
      const address = mappings[0].from + offset;
      return mappings.find(({ from, to }) => from <= address && address < to).access;
    };
    expect(accessAt(BigInt(start))).toBe("r--");
    expect(accessAt(BigInt(start) + BigInt(size) - 1n)).toBe("r--");
  });
});
