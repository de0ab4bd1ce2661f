import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { ROOT, sandbox, succeeded } from "../support/run.js";
import { must, podman } from "./podman.js";

const IMAGE = "localhost/tmplexec-release";
const manifests = () => JSON.parse(podman("manifest", "inspect", IMAGE)).manifests;

beforeAll(() => void must("make", ["release-image"], { cwd: ROOT }), 900_000);

test("the release's image is for two processors", () => {
  expect(
    manifests()
      .map(({ platform }) => `${platform.os}/${platform.architecture}`)
      .sort(),
  ).toEqual(["linux/amd64", "linux/arm64"]);
});

test.for(["amd64", "arm64"])("for %s it holds the release's own executable", (architecture) => {
  const { digest } = manifests().find(({ platform }) => platform.architecture === architecture);
  const id = podman("create", "--pull=never", `${IMAGE}@${digest}`).trim();
  const box = sandbox({}, ["./tmplexec"]);
  podman("cp", `${id}:/tmplexec`, box.dir);
  podman("rm", id);
  const released = readFileSync(`${ROOT}/dist/release/tmplexec-linux-${architecture}`);
  expect(box.bytes("tmplexec").equals(released)).toBe(true);
  const emulator = `qemu-${architecture === "amd64" ? "x86_64" : "aarch64"}-static`;
  expect(succeeded(box.exec([emulator, "./tmplexec", "-"], { A: "1" }, "${A}"))).toBe("1");
});

test("podman picks and runs this machine's", () => {
  const run = ["run", "--rm", "--pull=never", "-i", "-e", "A=1", IMAGE, "-"];
  expect(must("podman", run, { input: "${A}" })).toBe("1");
});
