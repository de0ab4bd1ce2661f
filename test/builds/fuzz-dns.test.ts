/** Damaged DNS replies, for the native build, in which a read past a buffer's end aborts. */
import { expect } from "vitest";
import { damaged, serveDns, TRUNCATED } from "../support/dns.js";
import { SEEDS } from "../support/fuzz.js";
import { privateNetwork } from "../support/net.js";
import { random } from "../support/random.js";
import { COMMANDS, rootTest } from "../support/run.js";

rootTest.for(SEEDS)("DNS replies, seed %i", async (seed) => {
  const source = random(seed);
  // This network has no way out, whatever address a damaged reply names.
  const network = await privateNetwork({ "etc/resolv.conf": "nameserver 127.0.0.1\nsearch .\n" });
  const asked = await serveDns(
    network,
    "127.0.0.1",
    (_name, _type, transport) =>
      transport === "udp" && source.below(4) === 0 ? TRUNCATED : ["127.0.0.7", "::1"],
    (bytes) => damaged(bytes, source),
  );
  const waits = source.list(40, (i) => ["--wait", `h${i}.test:1`]).flat();
  const box = network.boxFor(COMMANDS.native);
  const { status, stderr } = await box.start(["-q", "--wait-timeout", "2", ...waits]).ended;
  expect(status, stderr).toBe(1);
  expect(stderr.match(/is not ready after/g)).toHaveLength(40);
  expect(stderr).toContain("connection refused");
  expect(asked.length).toBeGreaterThan(80);
});
