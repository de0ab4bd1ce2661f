import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { connect, eventually, quote } from "./guest.js";

const { run, must, close } = await connect("docker");
afterAll(close);

/** Gives the path of a new directory in the virtual machine. All of its files are executable. */
async function directory(name, files) {
  const writes = Object.entries(files).map(
    ([path, text]) => `printf %s ${quote(text)} | install -D /dev/fd/0 /srv/${name}/${path}`,
  );
  await must(writes.join("\n"));
  return `/srv/${name}`;
}

const build = async (name, files) =>
  must(`docker build -t ${name} ${await directory(name, files)}`);
/** A network takes a second to set up under emulation, and only Compose's test needs one. */
const RUN = "docker run --network none";
/** The end of a `docker run` that has tmplexec as the entrypoint of an image that lacks it. */
const IN_BUSYBOX = "-v /project/dist/tmplexec:/tmplexec:ro --entrypoint /tmplexec busybox:stable";
const ENDLESS_WAIT = "--wait tcp://127.0.0.1:1 --wait-timeout 1h -- echo started";

/** Runs tmplexec under `docker run -it`, and types `keys` once `cue` is on the screen. */
const inTerminal = (args, cue, keys) =>
  run(`
    screen=$(mktemp)
    trap 'cat $screen' EXIT
    # Without timeout, what types would be a child of script, which then hangs.
    timeout 500 script --quiet --return --command ${quote(`${RUN} -it ${IN_BUSYBOX} ${args}`)} /dev/null >$screen < <(
      timeout 500 sh -c "until grep -q '${cue}' $screen; do sleep 2; done" && printf %s ${quote(keys)}
      sleep 600
    )`);

test("the engine uses cgroup v2, and the machine has no network device", async () => {
  expect(await must("docker info --format '{{.CgroupVersion}}'")).toBe("2\n");
  // A PCI device's class starts with 02 if it is a network controller.
  expect(await must("cat /sys/bus/pci/devices/*/class")).toMatch(/^(0x(?!02)\w+\n)+$/);
});

describe.concurrent("Docker Engine", () => {
  test("the README's Dockerfile renders and execs, or reports and starts nothing", async () => {
    const [, lines] = readFileSync("README.md", "utf8").match(/^```dockerfile\n(.*?)^```/ms);
    await build("readme", {
      Dockerfile: `FROM busybox:stable\nCOPY root /\n${lines}`,
      "root/etc/app/app.conf.tmpl": "name = ${NAME}\n",
      "root/bin/app": '#!/bin/sh\necho "pid $$"; cat "$2"\n',
    });
    expect(await run(`${RUN} -e 'NAME=a & "b"' readme`)).toEqual({
      status: 0,
      stdout: 'pid 1\nname = a & "b"\n',
      stderr: "",
    });
    expect(await run(`${RUN} readme`)).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining("/etc/app/app.conf.tmpl:1:8: error: undefined variable NAME"),
    });
  });

  test("a script is the entrypoint of an image with no shell", async () => {
    const script = [
      "#!/usr/local/bin/tmplexec --script",
      "strict",
      "export GREETING=hello ${NAME}",
      "render /etc/app",
      "user 1000:1000",
      "run /busybox id -u",
    ];
    await build("script", {
      Dockerfile: [
        "FROM scratch",
        "COPY --from=busybox:stable /bin/busybox /busybox",
        "COPY --from=tmplexec /tmplexec /usr/local/bin/tmplexec",
        "COPY root /",
        'ENTRYPOINT ["/entrypoint"]',
        'CMD ["/busybox", "cat", "/etc/app/app.conf", "/proc/self/stat"]',
      ].join("\n"),
      "root/entrypoint": `${script.join("\n")}\n`,
      "root/etc/app/app.conf.tmpl": "${GREETING}\n",
    });
    expect(await run(`${RUN} -e NAME=world script`)).toEqual({
      status: 0,
      stdout: expect.stringMatching(/^1000\nhello world\n1 \(busybox\) /),
      stderr: "",
    });
  });

  test.for([
    ["--cpus 0.9 --memory 128m", "1 128"],
    ["--cpus 1.5 --memory 1g --cgroupns host", "2 1024"],
  ])("sys.cpus and sys.memory_mb follow %s", async ([limits, facts]) => {
    const template = quote("${sys.cpus} ${sys.memory_mb}");
    expect(await must(`printf %s ${template} | ${RUN} -i ${limits} tmplexec -`)).toBe(facts);
  });

  test("with --init, the command is the init's child and gives its status", async () => {
    const command = "sh -c 'echo $PPID; cat /proc/1/comm; exit 42'";
    expect(await run(`${RUN} --init ${IN_BUSYBOX} -- ${command}`)).toEqual({
      status: 42,
      stdout: "1\ndocker-init\n",
      stderr: "",
    });
  });

  test("with --read-only, it renders to a tmpfs, and not beside the template", async () => {
    const templates = await directory("read-only", { "a.tmpl": "${A}" });
    const start = `${RUN} --read-only --tmpfs /tmp -e A=1 -v ${templates}/a.tmpl:/etc/a.tmpl ${IN_BUSYBOX}`;
    expect(await must(`${start} /etc/a.tmpl:/tmp/app/a -- cat /tmp/app/a`)).toBe("1");
    expect(await run(`${start} /etc/a.tmpl -- echo started`)).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining("read-only"),
    });
  });

  test("with -it, the command reads the terminal, and can open it as another user", async () => {
    const command = "sh -c 'test -t 0 && echo ready && read line && echo got=$line >/dev/stdout'";
    expect(await inTerminal(`--user app -- ${command}`, "ready", "one\n")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/got=one\r+\n$/),
    });
  });

  test("with -it, Ctrl-C ends a wait with status 130", async () => {
    const { status, stdout } = await inTerminal(ENDLESS_WAIT, "waiting for", "\x03");
    expect(stdout).not.toContain("started");
    expect(status).toBe(130);
  });

  test.for(["", "--init"])("docker stop ends a wait with status 143 %s", async (init) => {
    const id = (await must(`${RUN} -d ${init} ${IN_BUSYBOX} ${ENDLESS_WAIT}`)).trim();
    await eventually(async () =>
      expect(await must(`docker logs ${id} 2>&1`)).toContain("waiting for tcp://127.0.0.1:1"),
    );
    // A container that had to be killed would give 137.
    await must(`docker stop --time 120 ${id}`);
    expect(await must(`docker wait ${id}; docker logs ${id}`)).toBe("143\n");
  });

  test("a restart reads the env file again, and renders over the last output", async () => {
    const inputs = await directory("restart", { "a.tmpl": "${A}\n", "a.env": "A=first" });
    const args = "-e /in/a.env /in:/etc/app --chown /etc/app --user app -- cat /etc/app/a";
    const logs = await must(`
      ${RUN} --name restart -v ${inputs}:/in:ro ${IN_BUSYBOX} ${args} >/dev/null
      echo A=second >${inputs}/a.env
      docker restart restart >/dev/null
      docker wait restart
      docker logs restart 2>&1`);
    expect(logs).toBe("0\nfirst\nsecond\n");
  });

  test("Compose v2 runs examples/compose, whose app needs its database", async ({
    onTestFinished,
  }) => {
    const compose = "cd examples/compose; docker compose --ansi never";
    onTestFinished(() => must(`${compose} down`), 600_000);
    expect(await must(`${compose} version --short`)).toMatch(/^2\./);
    expect(await must(`${compose} up --build --exit-code-from app`)).toContain(
      "database = postgres://shop:example%20%26%20password@db:5432/shop\n",
    );
    // That command has stopped the database.
    expect(await run(`${compose} run --no-deps -T -e TMPLEXEC_WAIT_TIMEOUT=1s app`)).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/error: .*tcp:\/\/\$\{DB_HOST\}:\$\{DB_PORT\}/),
    });
  });
});
