/** Random `--wait` URLs. Those that can be read are tried, in a network of their own with no way out. */
import { expect } from "vitest";
import { ENV, runBoth, SECRET, SEEDS, words } from "../support/fuzz.js";
import { privateNetwork, silentServer } from "../support/net.js";
import { random } from "../support/random.js";
import { COMMANDS, rootTest, sandbox } from "../support/run.js";

const SCHEMES = words("tcp:// http:// unix:// file:// postgres:// redis:// jdbc:sqlserver:// x://");
const NOISE = words("[ ] : @ / ? # % %4 1 99999 h ${A} ${B} ${U} ${ \\ é ; , = & host= port=");
const USERS = ["", "", "u@", `u:${SECRET}@`, ":${A}@"];
/** The server is at 127.0.0.1:7 alone. */
const HOSTS = words("127.0.0.1 127.1 0x7F.0.0.1 DB db 127.0.0.2 [::1] [0::1] other %64b");
const PORTS = words(":7 :7 :007 :8 :");
const ENDS = ["", "", "/x", "?port=7", "?host=db", ";port=7", ",db:7"];

function randomUrls(seed) {
  const { below, list, pick, text } = random(seed);
  const part = (parts) => (below(8) === 0 ? text(NOISE, 3) : pick(parts));
  return list(90, () => `${pick(SCHEMES)}${[USERS, HOSTS, PORTS, ENDS].map(part).join("")}1`).map(
    (url) => (below(4) === 0 ? url : url.slice(0, -1)),
  );
}

const waits = (urls) => urls.flatMap((url) => ["--wait", url]);

rootTest.for(SEEDS)("URLs, seed %i", async (seed) => {
  const urls = randomUrls(seed);
  const box = sandbox();
  runBoth(box, ["--check", ...waits(urls)]);
  const isRead = (url) =>
    box.exec([...COMMANDS.native, "--check", "--wait", url], ENV).status === 0;
  // A file that is missing would end the run before any connection.
  const tried = urls.filter((url) => !url.startsWith("file:") && isRead(url));

  const network = await privateNetwork({ "etc/hosts": "127.0.0.1 db\n127.0.0.2 other\n" });
  const server = silentServer().on("connection", (socket) => socket.end("HTTP/1.1 200 OK\r\n\r\n"));
  await network.listen(server, "127.0.0.1", 7);
  const failures = [];
  for (const command of [COMMANDS.native, COMMANDS.node]) {
    const args = ["-q", "--wait-timeout", "3", ...waits(tried)];
    failures.push((await network.boxFor(command).start(args, ENV).ended).stderr);
  }
  const [native, node] = failures;
  expect(native).toBe(node);
  expect(native).not.toMatch(new RegExp(`${SECRET}|a bug in tmplexec`));
  expect(native).toContain("connection refused");
  expect(native.split("\n").length - 1).toBeLessThan(tried.length);
  expect(native).not.toMatch(/error: (tcp|redis|x):\/\/(127\.1|127\.0\.0\.1|DB|db):0*7 is not/);
});
