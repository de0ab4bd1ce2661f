import { describe, expect, test } from "vitest";
import { nodeHost } from "../../../src/host/node/host.js";
import { Facts } from "../../../src/variables/facts/facts.js";
import { sandbox } from "../../support/run.js";

const MIB = 1024 * 1024;
const NO_V1_LIMIT = "9223372036854771712\n";

/** The facts of process 7, on a machine with 8 CPUs and 16 GiB whose files are `tree`. */
function factsOf(tree, addresses = []) {
  const { dir } = sandbox(tree);
  const files = {
    ...nodeHost.files,
    stat: (path) => nodeHost.files.stat(dir + path),
    openToRead: (path) => nodeHost.files.openToRead(dir + path),
    list: (path, visit) => nodeHost.files.list(dir + path, visit),
  };
  const machine = {
    usableCpus: () => 8,
    memorySize: () => 16384 * MIB,
    addresses: () => addresses.map(([device, address]) => ({ device, address })),
  };
  return new Facts({ files, machine, process: { pid: () => 7 } });
}

function limitsOf(cgroup, mounts, groups) {
  const facts = factsOf({
    "proc/self/cgroup": `${cgroup}\n`,
    "proc/self/mountinfo": ["20 1 0:19 / / rw - overlay overlay rw", ...mounts, ""].join("\n"),
    ...Object.fromEntries(Object.entries(groups).map(([path, text]) => [`cg/${path}`, text])),
  });
  return `${facts.get("sys.cpus")} CPUs, ${facts.get("sys.memory_mb")} MiB`;
}

describe("cgroup v2", () => {
  const mount = (root, point = "/cg") =>
    `30 20 0:26 ${root} ${point} ro,nosuid shared:4 - cgroup2 cgroup rw,nsdelegate`;
  const pod = {
    "pods/cpu.max": "max 100000\n",
    "pods/memory.max": `${300 * MIB}\n`,
    "pods/a:b/cpu.max": "250000 100000\n",
    "pods/a:b/memory.max": "max\n",
    "pods/a:b/cgroup.procs": "1\n7\n",
    "pods/a/cpu.max": "100000 100000\n",
    "pods/a/cgroup.procs": "77\n",
  };

  test.for([
    ["150000 100000", 512.5 * MIB, "2 CPUs, 512 MiB"],
    ["1000 100000", MIB, "1 CPUs, 1 MiB"],
    ["150000 50000", "max", "3 CPUs, 16384 MiB"],
    ["max 100000", "max", "8 CPUs, 16384 MiB"],
    ["6400000 100000", 65536 * MIB, "8 CPUs, 16384 MiB"],
  ])("in a namespace, cpu.max %s and memory.max %s give %s", ([cpu, memory, limits]) => {
    const groups = { "cpu.max": `${cpu}\n`, "memory.max": `${memory}\n` };
    expect(limitsOf("0::/", [mount("/")], groups)).toBe(limits);
  });

  test("with no namespace, the parents' limits count", () => {
    expect(limitsOf("0::/pods/a:b", [mount("/")], pod)).toBe("3 CPUs, 300 MiB");
  });

  test("a mount may show only a part of the hierarchy", () => {
    expect(limitsOf("0::/node\u0020x/pods/a:b", [mount("/node\\040x")], pod)).toBe(
      "3 CPUs, 300 MiB",
    );
  });

  test("under a mount from outside the namespace, the group is found by its process", () => {
    expect(limitsOf("0::/", [mount("/../..")], pod)).toBe("3 CPUs, 300 MiB");
  });

  test("a mount that another covers is passed over", () => {
    const groups = { "cpu.max": "200000 100000\n", "pods/a/cpu.max": "100000 100000\n" };
    expect(limitsOf("0::/pods/a", [mount("/"), mount("/pods/a")], groups)).toBe(
      "2 CPUs, 16384 MiB",
    );
  });

  test.for(["/../other", "/elsewhere"])(
    "the limits of a group that is not ours, %s, do not count",
    (path) => {
      const mounts = [mount(path === "/elsewhere" ? "/else" : "/")];
      expect(limitsOf(`0::${path}`, mounts, { "cpu.max": "1000 1000\n" })).toBe(
        "8 CPUs, 16384 MiB",
      );
    },
  );
});

describe("cgroup v1", () => {
  const membership = (path) => `5:cpuset:/\n4:memory:${path}\n3:cpu,cpuacct:${path}\n0::/`;
  const mounts = (root) => [
    "31 20 0:27 / /cg/unified rw - cgroup2 cgroup2 rw",
    "32 20 0:28 / /cg/cpuset rw - cgroup cgroup rw,cpuset",
    `33 20 0:29 ${root} /cg/cpu,cpuacct rw master:9 - cgroup cgroup rw,cpu,cpuacct`,
    `34 20 0:30 ${root} /cg/memory rw - cgroup cgroup rw,memory`,
  ];
  const group = (path, quota, bytes, inherited = bytes) => ({
    [`cpu,cpuacct${path}/cpu.cfs_quota_us`]: `${quota}\n`,
    [`cpu,cpuacct${path}/cpu.cfs_period_us`]: "100000\n",
    [`memory${path}/memory.limit_in_bytes`]: `${bytes}\n`,
    [`memory${path}/memory.stat`]: `cache 0\nhierarchical_memory_limit ${inherited}\nrss 0\n`,
  });

  test.for([
    ["in a namespace", "/"],
    ["with no namespace, as Docker mounts it", "/docker/4f1c"],
  ])("%s", ([, path]) => {
    expect(limitsOf(membership(path), mounts(path), group("", 150000, 256 * MIB))).toBe(
      "2 CPUs, 256 MiB",
    );
  });

  test("with no limits gives the machine's", () => {
    expect(limitsOf(membership("/"), mounts("/"), group("", -1, NO_V1_LIMIT))).toBe(
      "8 CPUs, 16384 MiB",
    );
  });

  test("counts a parent's quota", () => {
    const groups = { ...group("/a", 300000, NO_V1_LIMIT), ...group("/a/b", -1, NO_V1_LIMIT) };
    expect(limitsOf(membership("/a/b"), mounts("/"), groups)).toBe("3 CPUs, 16384 MiB");
  });

  test("counts the memory limit of a parent that is out of sight", () => {
    const groups = group("", -1, NO_V1_LIMIT, 100 * MIB);
    expect(limitsOf(membership("/a/b"), mounts("/a/b"), groups)).toBe("8 CPUs, 100 MiB");
  });
});

test("with no /proc, the limits are the machine's", () => {
  const facts = factsOf({});
  expect([facts.get("sys.cpus"), facts.get("sys.memory_mb")]).toEqual(["8", "16384"]);
});

test.for([
  ["nameserver 10.0.0.2\r\n\tnameserver\tfd00::1 # two\n", "10.0.0.2 [fd00::1]"],
  ["# nameserver 10.0.0.1\n;nameserver 10.0.0.1\nsearch a\nnameserver 10.0.0.2;x", "10.0.0.2"],
  ["nameserver fe80::1%eth0\nnameserver\n", ""],
])("the resolvers of %j are %j", ([text, servers]) => {
  expect(factsOf({ "etc/resolv.conf": text }).get("sys.resolvers")).toBe(servers);
});

test("with no /proc, the address is the first, IPv4 before IPv6", () => {
  const addresses = [
    ["eth0", "fd00::2"],
    ["eth1", "10.1.0.2"],
    ["eth2", "10.2.0.2"],
  ];
  expect(factsOf({}, addresses).get("sys.ip")).toBe("10.1.0.2");
});

describe("a link-local IPv4 address, though it has the default route,", () => {
  const ZEROS = "0".repeat(32);
  const ROUTES = {
    "proc/net/route": "v4if0\t00000000\t01ACFEA9\t0003\t0\t0\t0\t00000000\t0\t0\t0\n",
    "proc/net/ipv6_route": `${ZEROS} 00 ${ZEROS} 00 ${ZEROS} 00000400 00000001 00000000 00000003 eth0\n`,
  };

  test.for([
    ["loses to the IPv6 default route", ["eth1 10.1.0.2", "eth0 fd00::2"], "fd00::2"],
    ["loses to another address of its interface", ["v4if0 10.2.0.2"], "10.2.0.2"],
    ["loses to an interface with no route", ["eth1 10.1.0.2"], "10.1.0.2"],
    ["is taken if there is no other", ["eth0 fe80::1"], "169.254.172.2"],
  ])("%s", ([, others, wanted]) => {
    const addresses = ["v4if0 169.254.172.2", ...others].map((entry) => entry.split(" "));
    expect(factsOf(ROUTES, addresses).get("sys.ip")).toBe(wanted);
  });
});
