import { test } from "vitest";
import { runBoth, SEEDS, words } from "../support/fuzz.js";
import { random } from "../support/random.js";
import { sandbox } from "../support/run.js";

const URL_PARTS = words(
  "tcp:// http:// unix:// file:// [ ] : @ / ? # % %4 1 99999 h ${A} ${B} ${U} ${ \\ é",
);

test.for(SEEDS)("URLs, seed %i", (seed) => {
  const { list, text } = random(seed);
  runBoth(sandbox(), [
    "--check",
    ...list(60, () => ["--wait", `${text(URL_PARTS.slice(0, 4), 1)}${text(URL_PARTS, 5)}1`]).flat(),
  ]);
});
