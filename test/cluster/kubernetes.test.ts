import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { parse, parseAllDocuments } from "yaml";
import { connect, eventually, FinalError, quote } from "./guest.js";

const { must, close } = await connect("kubernetes");
afterAll(close);

/** The objects of an example, for a test that changes them. */
const objectsOf = (example) =>
  parseAllDocuments(readFileSync(`examples/kubernetes/${example}`, "utf8")).map((document) =>
    document.toJS(),
  );

/** Sends one request to the API server, through `kubectl proxy`. Gives the body of a success. */
async function api(method, path, object = undefined) {
  const body = object ? JSON.stringify(object) : "";
  const request = [
    `${method} /api/v1/${path} HTTP/1.0`,
    "Host: localhost",
    `Content-Type: application/${method === "PATCH" ? "merge-patch+json" : "json"}`,
    `Content-Length: ${Buffer.byteLength(body)}`,
    `\r\n${body}`,
  ].join("\r\n");
  const response = await must(
    `exec 5<>/dev/tcp/127.0.0.1/8001; printf %s ${quote(request)} >&5; busybox cat <&5`,
  );
  if (!response.startsWith("HTTP/1.0 2")) throw new Error(`${method} ${path}: ${response}`);
  return response.slice(response.indexOf("\r\n\r\n") + 4);
}

/** Makes a namespace that enforces the `restricted` Pod Security level, for one test. */
async function namespace(name, onTestFinished) {
  const labels = { "pod-security.kubernetes.io/enforce": "restricted" };
  await api("POST", "namespaces", { metadata: { name, labels } });
  const request = (method, path, object) => api(method, `namespaces/${name}/${path}`, object);
  await eventually(() => request("GET", "serviceaccounts/default"));
  // A pod that went on running would slow the other tests down.
  onTestFinished(() => request("DELETE", "pods?gracePeriodSeconds=1"));

  async function create(objects, query = "") {
    for (const object of objects)
      await request("POST", `${object.kind.toLowerCase()}s?${query}`, object);
  }

  /** Waits for the pod's status to have these fields, and gives all of it. */
  const status = (pod, fields) =>
    eventually(async () => {
      const { status } = JSON.parse(await request("GET", `pods/${pod}`));
      if (status.phase === "Failed" && fields.phase !== "Failed")
        throw new FinalError(`The pod has failed: ${JSON.stringify(status, null, 2)}`);
      expect(status).toMatchObject(fields);
      return status;
    });

  return {
    request,
    status,
    create,
    /** Applies an example's file unchanged. The server checks its fields much sooner than kubectl. */
    async applyExample(file) {
      await create(objectsOf(file), "dryRun=All&fieldValidation=Strict");
      const options = "--validate=false --request-timeout=10m --warnings-as-errors";
      // On a busy machine, kubectl's TLS handshake can pass its fixed limit of ten seconds.
      await eventually(() =>
        must(`kubectl apply -n ${name} ${options} -f examples/kubernetes/${file}`),
      );
    },
    /** Waits for a container's log to match, and gives it. */
    log: (pod, container, pattern) =>
      eventually(async () => {
        const log = await request("GET", `pods/${pod}/log?container=${container}`);
        expect(log).toMatch(pattern);
        return log;
      }),
    /** The grace period is longer than the wait, so a container that ignores SIGTERM fails this. */
    async expectPromptDeletion(pod) {
      // A finalizer keeps the pod's last status readable.
      await request("PATCH", `pods/${pod}`, { metadata: { finalizers: ["test.invalid/keep"] } });
      await request("DELETE", `pods/${pod}?gracePeriodSeconds=3600`);
      const last = await status(pod, { phase: "Succeeded" });
      for (const { state } of [...last.initContainerStatuses, ...last.containerStatuses])
        expect(state).toMatchObject({ terminated: { exitCode: 0 } });
    },
  };
}

const ROTATION = { stringData: { "api-token": "second" } };

describe.concurrent("Kubernetes, in a restricted namespace", () => {
  test("native-sidecar.yaml renders first, and reloads the app when a Secret rotates", async ({
    onTestFinished,
  }) => {
    const space = await namespace("native", onTestFinished);
    await space.applyExample("native-sidecar.yaml");
    const pod = "tmplexec-native";
    await space.log(pod, "app", /^api_token = first-example\n$/);
    await space.request("PATCH", "secrets/native-secrets", ROTATION);
    await space.log(
      pod,
      "app",
      /^api_token = first-example\nPOST \/-\/reload HTTP.*\napi_token = second\n$/s,
    );
    expect(await space.log(pod, "render", "")).not.toMatch(/error|warning/);
    await space.status(pod, {
      initContainerStatuses: [{ restartCount: 0 }],
      containerStatuses: [{ restartCount: 0 }],
    });
    await space.expectPromptDeletion(pod);
  });

  test("the startup probe holds the app back, and a subPath mount never changes", async ({
    onTestFinished,
  }) => {
    const space = await namespace("probe", onTestFinished);
    const [templates, secrets, pod] = objectsOf("native-sidecar.yaml");
    const { name } = pod.metadata;
    // The sidecar runs, but renders nothing until the ConfigMap gets this file.
    pod.spec.initContainers[0].args.push("--wait=file:///templates/go", "--wait-timeout=1h");
    const [app] = pod.spec.containers;
    app.volumeMounts.push({ name: "config", mountPath: "/etc/app.conf", subPath: "app.conf" });
    app.command[2] = app.command[2].replace("/config/app.conf", "$& /etc/app.conf");
    await space.create([templates, secrets, pod]);

    await eventually(async () =>
      expect(await space.request("GET", "events")).toContain("Startup probe failed"),
    );
    await space.status(name, {
      initContainerStatuses: [{ started: false }],
      containerStatuses: [{ state: { waiting: { reason: "PodInitializing" } } }],
    });
    await space.request("PATCH", "configmaps/native-templates", { data: { go: "" } });
    await space.log(name, "app", /^(api_token = first-example\n){2}$/);
    await space.request("PATCH", "secrets/native-secrets", ROTATION);
    await space.log(name, "app", /api_token = second\napi_token = first-example\n$/);
  });

  test("sidecar.yaml follows its ConfigMap", async ({ onTestFinished }) => {
    const space = await namespace("sidecar", onTestFinished);
    await space.applyExample("sidecar.yaml");
    const pod = "tmplexec-sidecar";
    await space.log(pod, "app", /^log_level = info\n/);
    await space.request("PATCH", "configmaps/sidecar-inputs", {
      data: { "app.env": "LEVEL=debug\n" },
    });
    await space.log(pod, "app", /log_level = debug\n$/);
    await space.expectPromptDeletion(pod);
  });

  test("pod.yaml renders a ConfigMap, and a Secret whose keys are no plain names", async ({
    onTestFinished,
  }) => {
    const space = await namespace("pod", onTestFinished);
    await space.applyExample("pod.yaml");
    await space.status("tmplexec-demo", { phase: "Succeeded" });
    const database = {
      host: "db.internal",
      port: 5432,
      password: 'example: "password"',
      certificate: "line one\nline two",
    };
    expect(parse(await space.log("tmplexec-demo", "app", "database"))).toEqual({ database });
  });

  test("an error is the termination message, and the app does not start", async ({
    onTestFinished,
  }) => {
    const space = await namespace("failure", onTestFinished);
    const [templates, secrets, pod] = objectsOf("pod.yaml");
    delete pod.spec.initContainers[0].env;
    await space.create([templates, secrets, pod]);
    const status = await space.status("tmplexec-demo", { phase: "Failed" });
    expect(status.initContainerStatuses[0].state.terminated).toMatchObject({
      exitCode: 1,
      message: expect.stringMatching(
        /^\/templates\/app.yaml.tmpl:2:9: error: undefined variable DB_HOST/,
      ),
    });
    expect(status.containerStatuses[0].state).toHaveProperty("waiting");
  });

  test("sys.* is the init container's own, and the manual's two ways give the app's", async ({
    onTestFinished,
  }) => {
    const space = await namespace("limits", onTestFinished);
    const [templates, secrets, pod] = objectsOf("pod.yaml");
    const manual = readFileSync("docs/kubernetes.md", "utf8");
    const [, appLimits] = manual.match(/```yaml\n(env:\n[^`]*resourceFieldRef[^`]*)```/);
    templates.data = {
      "a.tmpl": "${sys.cpus} ${sys.memory_mb}, ${APP_CPUS:-} ${APP_MEMORY_MB:-}\n",
    };

    const [render] = pod.spec.initContainers;
    const [app] = pod.spec.containers;
    render.env = parse(appLimits).env;
    render.resources = { limits: { cpu: 1, memory: "32Mi" }, requests: { cpu: 0 } };
    pod.spec.initContainers.push({ ...render, name: "install", args: ["--install", "/config/"] });
    app.resources = { limits: { cpu: "1500m", memory: "256Mi" }, requests: { cpu: 0 } };
    app.volumeMounts.push(render.volumeMounts[0]);
    app.command = ["/config/tmplexec", "/templates/a.tmpl:-", "--", "cat", "/config/a"];
    await space.create([templates, secrets, pod]);
    await space.status("tmplexec-demo", { phase: "Succeeded" });
    expect(await space.log("tmplexec-demo", "app", "")).toBe("2 256,  \n1 32, 2 256\n");
  });

  test("the namespace refuses a pod that is not restricted", async ({ onTestFinished }) => {
    const space = await namespace("refusal", onTestFinished);
    const pod = objectsOf("pod.yaml").at(-1);
    delete pod.spec.containers[0].securityContext.seccompProfile;
    await expect(space.create([pod])).rejects.toThrow(/violates PodSecurity \\"restricted/);
  });
});
