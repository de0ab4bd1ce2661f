/** Boots the virtual machine before the tests, and ends it after them. It has no network device. */
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { connect, PARTS, PORTS, RUN } from "./guest.js";

const QEMU = "qemu-system-x86_64";
const KERNEL_OPTIONS = [
  "console=ttyS0 panic=-1 apparmor=0 tmplexec-test-machine",
  // The rest is for speed. With fixed addresses, the emulator translates a program only once, and
  // with coarse timers, idle Go programs wake far less often.
  "norandmaps highres=off mitigations=off init_on_alloc=0 audit=0 psi=0 nowatchdog",
].join(" ");
const PROJECT_FILES = [
  ...["dist/tmplexec", "docker", "examples", "test/cluster/machine"],
  ...[".dockerignore", "LICENSE", "NOTICES"],
];
const BARE_MACHINE = [
  ...["-nodefaults", "-nic", "none", "-display", "none", "-no-reboot"],
  ...["-smp", "2", "-m", "4G", "-kernel", `${PARTS}/kernel`],
];
const KVM = ["-accel", "kvm", "-cpu", "host"];
const EMULATION = ["-accel", "tcg,thread=multi,tb-size=1024", "-cpu", "Nehalem"];

/** Inside another virtual machine, /dev/kvm may open and still be unable to run a kernel. */
function kvmWorks() {
  const args = [...KVM, ...BARE_MACHINE, "-serial", "stdio", "-append", KERNEL_OPTIONS];
  const { stdout } = spawnSync(QEMU, args, { timeout: 5000, killSignal: "SIGKILL" });
  return String(stdout).includes("Unable to mount root");
}

function boot(processor) {
  const ports = PORTS.flatMap((name) => [
    ...["-chardev", `socket,id=${name},path=${name},server=on,wait=off`],
    ...["-device", `virtserialport,chardev=${name}`],
  ]);
  const args = [
    ...processor,
    ...BARE_MACHINE,
    ...[
      "-append",
      `${KERNEL_OPTIONS} quiet root=/dev/nvme0n1 rootwait rw init=/usr/bin/tini-static -- /init`,
    ],
    // With a snapshot, every run starts from the same disk.
    ...["-drive", "file=../disk,format=raw,if=none,id=root,snapshot=on"],
    ...["-device", "nvme,drive=root,serial=root"],
    ...["-drive", "file=project.tar,format=raw,if=virtio,readonly=on"],
    ...["-serial", "file:console.log", "-device", "virtio-serial", ...ports],
  ];
  // The kernel ends the machine when this process ends, even if it is killed.
  return spawn("setpriv", ["--pdeathsig", "KILL", QEMU, ...args], {
    cwd: RUN,
    stdio: ["ignore", "ignore", "inherit"],
  });
}

/** Gives the function that shuts the machine down. */
async function start() {
  rmSync(RUN, { recursive: true, force: true });
  mkdirSync(RUN);
  execFileSync("tar", [
    "-cf",
    resolve(RUN, "project.tar"),
    "--owner=0",
    "--group=0",
    ...PROJECT_FILES,
  ]);

  const hasKvm = kvmWorks();
  console.log(`Booting the virtual machine with ${hasKvm ? "KVM" : "software emulation"}.`);
  const machine = boot(hasKvm ? KVM : EMULATION);
  const ended = once(machine, "exit");
  const shutDown = async () => {
    machine.kill("SIGKILL");
    await ended;
  };

  try {
    const guest = await connect("setup");
    // The tests wait for both: with more work beside it, the API server can fail to start in time.
    await Promise.all([
      guest.must("test/cluster/machine/start-docker"),
      guest.must("test/cluster/machine/start-kubernetes"),
    ]);
    const versions = await guest.must(`
      docker info --format 'Docker Engine {{.ServerVersion}}, Linux {{.KernelVersion}}'
      kubelet --version`);
    guest.close();
    console.log(versions.trim());
  } catch (error) {
    await shutDown();
    if (existsSync(`${RUN}/console.log`)) console.error(readFileSync(`${RUN}/console.log`, "utf8"));
    throw error;
  }
  return shutDown;
}

/** Emulating two processors, qemu 7.2 sometimes crashes a kernel that patches itself as it boots. */
export default async function setUp() {
  for (let attempt = 1; ; attempt++) {
    try {
      return await start();
    } catch (error) {
      const log = `${RUN}/console.log`;
      const hasCrashed = existsSync(log) && readFileSync(log, "utf8").includes("Kernel panic");
      if (!hasCrashed || attempt === 3) throw error;
    }
  }
}
