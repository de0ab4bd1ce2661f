import { readFileSync, writeFileSync } from "node:fs";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { ROOT, sandbox, until } from "../support/run.js";
import { buildImages, BUSYBOX, podman, tryTo } from "./podman.js";

beforeAll(buildImages);

function play(example, volumes) {
  const manifest = `${sandbox().dir}/${example}`;
  const text = readFileSync(`${ROOT}/examples/kubernetes/${example}`, "utf8");
  // Under the default policy, podman 4.3 restarts even an init container that has succeeded.
  const once = text.replace(
    /^spec:\n(?: {2}restartPolicy: .*\n)?/m,
    "spec:\n  restartPolicy: Never\n",
  );
  writeFileSync(manifest, once.replace("busybox:stable", BUSYBOX));
  onTestFinished(() => {
    tryTo("podman", ["kube", "down", manifest]);
    tryTo("podman", ["secret", "rm", ...volumes]);
    tryTo("podman", ["volume", "rm", ...volumes]);
  });
  podman("kube", "play", "--network", "none", manifest);
}

/** podman 4.3 mounts a Secret's base64 without decoding it. */
const secret = (text) => expect.toBeOneOf([text.trimEnd(), btoa(text)]);

test("an init container renders a ConfigMap, and a Secret whose keys are no plain names", () => {
  play("pod.yaml", ["demo-templates", "demo-secrets"]);
  expect(podman("wait", "tmplexec-demo-app")).toBe("0\n");
  expect(parse(podman("logs", "tmplexec-demo-app"))).toEqual({
    database: {
      host: "db.internal",
      port: 5432,
      password: secret('example: "password"'),
      certificate: secret("line one\nline two\n"),
    },
  });
});

test("a sidecar follows a ConfigMap, and ends with status 0", async () => {
  play("sidecar.yaml", ["sidecar-inputs"]);
  const seen = () => podman("logs", "tmplexec-sidecar-app");
  await until(() => seen() !== "");
  expect(seen()).toMatch(/^log_level = info\n/);
  const volume = podman("volume", "inspect", "-f", "{{.Mountpoint}}", "sidecar-inputs").trim();
  writeFileSync(`${volume}/app.env`, "LEVEL=debug\n");
  await until(() => seen().endsWith("log_level = debug\n"));
  podman("stop", "-t", "30", "tmplexec-sidecar-watch");
  expect(podman("wait", "tmplexec-sidecar-watch")).toBe("0\n");
  podman("kill", "tmplexec-sidecar-app");
});
