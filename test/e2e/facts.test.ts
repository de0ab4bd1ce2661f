import { hostname, totalmem } from "node:os";
import { describe, expect, test } from "vitest";
import { refused, rootTest, sandbox, succeeded } from "../support/run.js";

const render = (template, ...args) => succeeded(sandbox().run([...args, "-"], {}, template));

test("sys.hostname is the host name", () => {
  expect(render("${sys.hostname}")).toBe(hostname());
});

test("sys.uid and sys.gid are ours", () => {
  expect(render("${sys.uid}:${sys.gid}")).toBe(`${process.getuid()}:${process.getgid()}`);
});

rootTest("sys.uid and sys.gid are those that the command will have", () => {
  expect(render("${sys.uid}:${sys.gid}", "--user", "1500:1600")).toBe("1500:1600");
});

test("sys.cpus counts only the CPUs that we may run on", () => {
  const firstCpu = "$(grep -oP 'Cpus_allowed_list:\\s*\\K\\d+' /proc/self/status)";
  expect(succeeded(sandbox().sh(`taskset -c ${firstCpu} $T - <<<'\${sys.cpus}'`))).toBe("1\n");
});

test("sys.memory_mb is at most the machine's memory", () => {
  const mebibytes = Number(render("${sys.memory_mb}"));
  expect(mebibytes).toBeGreaterThan(64);
  expect(mebibytes).toBeLessThanOrEqual(totalmem() / 2 ** 20);
});

test("sys.random is 32 hex digits, new at each use", () => {
  const values = render("${sys.random} ${sys.random} ${sys.random}").split(" ");
  expect([...new Set(values)]).toEqual(Array(3).fill(expect.stringMatching(/^[0-9a-f]{32}$/)));
});

test("--set overrides a fact", () => {
  expect(render("${sys.cpus}", "--set", "sys.cpus=123")).toBe("123");
});

test("an option can use a fact", () => {
  const box = sandbox({ [`${hostname()}.env`]: "A=1" });
  expect(succeeded(box.run(["-e", "${sys.hostname}.env", "-"], {}, "${A}"))).toBe("1");
});

test("a fact is in no loop, and not in the command's environment", () => {
  const output = render("${sys.uid}${@for K, V in *} ${K}${@end} ", "--run", "env");
  expect(output).toContain(" PATH");
  expect(output).not.toContain("sys.");
});

rootTest("sys.resolvers reads /etc/resolv.conf", () => {
  const box = sandbox({ "resolv.conf": "nameserver 10.0.0.2\nnameserver fd00::1\n" });
  const script = "mount --bind resolv.conf /etc/resolv.conf && $T - <<<'${sys.resolvers}'";
  expect(succeeded(box.mounted(script))).toBe("10.0.0.2 [fd00::1]\n");
});

describe("sys.ip, in a network namespace with two interfaces,", () => {
  const LINKS = [
    "link set lo up",
    "link add one type veth peer name two",
    "link set one up",
    "link set two up",
  ];
  const BOTH = ["address add 10.1.0.2/24 dev one", "address add 10.2.0.2/24 dev two"];
  const IPV6 = ["address add fd00:2::2/64 dev two nodad", "route add ::/0 via fd00:2::1 dev two"];
  /** The kernel tells that a link is running a moment after it is set up. */
  const AWAIT_LINKS = "until [ $(ip -br link | grep -c ' UP ') = 2 ]; do sleep 0.05; done";
  const run = (commands, template, after = "") => {
    const script = `ip -batch net && ${AWAIT_LINKS} && $T t.tmpl:- ${after}`;
    const box = sandbox({ net: [...LINKS, ...commands, ""].join("\n"), "t.tmpl": template });
    return box.sh('unshare -n bash --norc -c "$SCRIPT"', { SCRIPT: script });
  };

  rootTest.for([
    ["follows the default route", [...BOTH, "route add default via 10.2.0.1"], "10.2.0.2"],
    [
      "follows the cheapest default route",
      [...BOTH, "route add default via 10.2.0.1 metric 20", "route add default dev one metric 3"],
      "10.1.0.2",
    ],
    ["follows an IPv6 default route", [BOTH[0], ...IPV6], "fd00:2::2"],
    ["prefers that interface's IPv4 address", [...BOTH, ...IPV6], "10.2.0.2"],
    ["with no route prefers IPv4", [BOTH[0], IPV6[0]], "10.1.0.2"],
    ["is no loopback or link-local address", ["address add 10.9.0.2/32 dev lo"], "none"],
  ])("%s", ([, commands, address]) => {
    expect(succeeded(run(commands, "${sys.ip:-none}"))).toBe(address);
  });

  rootTest("is an error that names a default, if there is no address", () => {
    expect(refused(run([], "${sys.ip}"))).toMatch(/sys\.ip.*:-/);
  });

  rootTest("sends no packet, not even to find the gateway", () => {
    const routed = [...BOTH, "route add default via 10.2.0.1"];
    const sent = "&& nstat -asz IpOutRequests | grep -o 'Ip[A-Za-z]* *[0-9]*' && ip -4 neighbour";
    expect(succeeded(run(routed, "${sys.ip} ", sent))).toMatch(/^10.2.0.2 IpOutRequests +0\n$/);
  });
});
