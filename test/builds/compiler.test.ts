import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { ROOT, sandbox, succeeded } from "../support/run.js";

const OBJECTS = `${ROOT}/build/${process.arch === "arm64" ? "arm64" : "amd64"}`;

const PROGRAM = `
function count(): number {
  const lists = new Map<number, string[]>();
  lists.set(0, []);
  let total = 0;
  for (const word of "a b c d e f".split(" ")) {
    lists.get(total)?.push(word);
    const words = total === 0 ? [word] : lists.get(0)!;
    total += words.length;
  }
  return total;
}
console.log(count());
`;

// Without toolchain/compiler.patch, our allocator aborts this program.
test("an expression that a loop's round skips is not released again", () => {
  const box = sandbox({ "a.ts": PROGRAM });
  const objects = ["", "/quickjs-ng", "/zlib", "/mbedtls/library"]
    .flatMap((folder) => readdirSync(OBJECTS + folder).map((name) => `${OBJECTS}${folder}/${name}`))
    .filter((path) => path.endsWith(".o") && !path.endsWith("/program.o"));
  const script = `${ROOT}/toolchain/pinned scriptc build a.ts --emit=c -o a.c >log &&
    musl-gcc -w -static -D'__has_feature(x)=0' -I${OBJECTS}/runtime -Wl,--gc-sections a.c \
      ${objects.join(" ")} ${OBJECTS}/host/allocator.o && ./a.out`;
  expect(succeeded(box.sh(script))).toBe("6\n");
});
