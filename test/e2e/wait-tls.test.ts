import { createServer as createHttpServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { expect, test } from "vitest";
import { listen, privateNetwork } from "../support/net.js";
import { isNative, refused, rootTest, sandbox, succeeded, until } from "../support/run.js";

const P256 = "ec -pkeyopt ec_paramgen_curve:P-256";
const TRUST = { SSL_CERT_FILE: "ca.pem" };

/** Makes ca.pem, and a server with a certificate from it. */
function certifiedServer(box, { key = P256, names = "DNS:localhost", days = 1, ...options } = {}) {
  const made = box.sh(`set -e
    openssl req -x509 -newkey ${P256} -nodes -keyout ca.key -out ca.pem -subj /CN=ca
    openssl req -newkey ${key} -nodes -keyout key -out request -subj /CN=test -addext subjectAltName=${names}
    openssl x509 -req -in request -CA ca.pem -CAkey ca.key -copy_extensions copy -days ${days} -out cert`);
  expect(made.status, made.stderr).toBe(0);
  return createHttpsServer(
    { key: box.read("key"), cert: box.read("cert"), ...options },
    (_, response) => response.end(),
  );
}

const wait = (box, url, env, args = []) => box.start(["-q", "--wait", url, ...args], env).ended;
const failure = async (box, url, env) =>
  refused(await wait(box, url, env, ["--wait-timeout", "2"]));

test.for([
  ["RSA", { key: "rsa:2048" }],
  ["P-256", {}],
  ["P-256 over TLS 1.2", { maxVersion: "TLSv1.2" }],
])("takes a certificate of type %s", async ([, options]) => {
  const box = sandbox();
  const port = await listen(certifiedServer(box, options));
  succeeded(await wait(box, `https://LocalHost:${port}`, TRUST));
});

test.for([
  ["localhost", "localhost"],
  ["127.0.0.1", false],
])("takes a certificate that holds %s, and sends %s as the name", async ([host, sent]) => {
  const box = sandbox();
  const server = certifiedServer(box, { names: "DNS:localhost,IP:127.0.0.1" });
  const names = new Set();
  server.on("secureConnection", (socket) => names.add(socket.servername));
  succeeded(await wait(box, `https://${host}:${await listen(server)}`, TRUST));
  expect([...names]).toEqual([sent]);
});

test("--reload checks a certificate in the same way", async () => {
  const box = sandbox({ "a.tmpl": "1", "x.env": "" });
  const server = certifiedServer(box);
  const methods = [];
  server.on("request", ({ method }) => methods.push(method));
  const url = `https://localhost:${await listen(server)}`;
  const { output } = box.start(["--watch", "-e", "x.env", "a.tmpl", "--reload", url]);
  await until(() => box.list().includes("a"));
  box.write("a.tmpl", "2");
  await until(() => output.stderr.includes("the certificate is not trusted"));
  box.write("x.env", "SSL_CERT_FILE=ca.pem");
  await until(() => output.stderr.includes("has succeeded"));
  expect(methods).toEqual(["POST"]);
});

rootTest("takes a certificate that holds an IPv6 address", async () => {
  const { box, listen } = await privateNetwork();
  await listen(certifiedServer(box, { names: "IP:::1" }), "::1", 443);
  succeeded(await wait(box, "https://[0::1]", TRUST));
});

test.for([
  ["another name", "localhost", { names: "DNS:other" }, "is for another host name or address"],
  ["a name alone", "127.0.0.1", {}, "is for another host name or address"],
  ["another address", "127.0.0.1", { names: "IP:127.0.0.2" }, "is for another host name"],
  ["a date in the past", "localhost", { days: -1 }, "has expired"],
  ["a past date, over TLS 1.2", "localhost", { days: -1, maxVersion: "TLSv1.2" }, "has expired"],
])("names the fault of a certificate with %s", async ([, host, options, cause]) => {
  const box = sandbox();
  const port = await listen(certifiedServer(box, options));
  expect(await failure(box, `https://${host}:${port}`, TRUST)).toContain(
    `the certificate ${cause}`,
  );
});

test.for([
  [{}, "for a private CA, set SSL_CERT_FILE or NODE_EXTRA_CA_CERTS"],
  [{ SSL_CERT_FILE: "s3cret" }, "SSL_CERT_FILE gave no CA: no such file or directory\n"],
  [{ SSL_CERT_FILE: "key" }, "SSL_CERT_FILE gave no CA: it holds no PEM certificate\n"],
])("says why a certificate is not trusted, given %j", async ([env, advice]) => {
  const box = sandbox();
  const port = await listen(certifiedServer(box, { names: "IP:127.0.0.1" }));
  expect(await failure(box, `https://127.0.0.1:${port}`, env)).toContain(`not trusted; ${advice}`);
});

test("names a port that speaks plain HTTP", async () => {
  const port = await listen(createHttpServer());
  expect(await failure(sandbox(), `https://127.0.0.1:${port}`)).toContain("does not speak TLS");
});

test("names a server whose TLS is too old", async () => {
  const box = sandbox();
  const old = { minVersion: "TLSv1", maxVersion: "TLSv1.1", ciphers: "DEFAULT@SECLEVEL=0" };
  const port = await listen(certifiedServer(box, old));
  expect(await failure(box, `https://localhost:${port}`, TRUST)).toContain("neither TLS 1.2 nor");
});

test.runIf(isNative)("names a key type that it lacks", async () => {
  const box = sandbox();
  const port = await listen(certifiedServer(box, { key: "ed25519" }));
  expect(await failure(box, `https://localhost:${port}`, TRUST)).toContain("key type");
});

test.for([
  ["NODE_EXTRA_CA_CERTS", { NODE_EXTRA_CA_CERTS: "ca.pem" }, []],
  ["SSL_CERT_DIR", { SSL_CERT_DIR: "absent:." }, []],
  ["a variable from --set", {}, ["--set", "NODE_EXTRA_CA_CERTS=ca.pem"]],
  ["a variable from an env file", {}, ["-e", "ca.env"]],
])("finds the CA through %s", async ([, env, args]) => {
  const box = sandbox({ "ca.env": "SSL_CERT_FILE=ca.pem" });
  const port = await listen(certifiedServer(box));
  succeeded(await wait(box, `https://localhost:${port}`, env, args));
});

test("passes over a certificate in a bundle that it cannot read", async () => {
  const box = sandbox();
  const port = await listen(certifiedServer(box));
  const broken = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n";
  box.write("ca.pem", broken + box.read("ca.pem"));
  succeeded(await wait(box, `https://localhost:${port}`, TRUST));
});

rootTest.for([
  "etc/ssl/certs/ca-certificates.crt",
  "etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem",
  "etc/ssl/certs/mine.pem",
])("finds the CA in /%s, and needs nothing in /dev", async (path) => {
  const { box, listen } = await privateNetwork({ "dev/null": "" });
  await listen(certifiedServer(box), "127.0.0.1", 443);
  box.write(path, box.read("ca.pem"));
  succeeded(await wait(box, "https://localhost"));
});
