/** One try at a wait target. The result is why it is not ready, or "" if it is. */
import * as net from "node:net";
import * as tls from "node:tls";
import { parseDigits, toBytes, toText } from "../base/text.js";
import { describeCode, failureOf } from "../host/errors.js";
import type { Host } from "../host/host.js";
import type { WaitTarget } from "./target.js";

const LONGEST_HEAD = 16 * 1024;
/** A lost packet should cost one try, not the whole wait. A slow answer may take its time. */
const CONNECT_MILLISECONDS = 2000;
const NO_ANSWER = "no answer";

export async function probe(host: Host, target: WaitTarget, milliseconds: number): Promise<string> {
  if (target.scheme === "file") return probeFile(host, target.path);
  if (target.scheme === "unix") return describeCode(await host.network.probeSocket(target.path));
  let problem = "the host name does not resolve";
  for (const address of await host.network.resolve(target.host)) {
    const outcome = await probeAddress(target, address, milliseconds);
    if (outcome === "") return "";
    if (!problem.startsWith("HTTP")) problem = outcome;
  }
  return problem;
}

function probeFile(host: Host, path: string): string {
  let exists = false;
  const failure = failureOf(() => {
    exists = host.files.stat(path) !== undefined;
  });
  return exists ? "" : describeCode(failure === "" ? "ENOENT" : failure);
}

/** The request is made by hand because the native HTTP client tries only a name's first address. */
function probeAddress(target: WaitTarget, address: string, milliseconds: number): Promise<string> {
  return new Promise<string>((resolve) => {
    const socket = connect(target, address);
    let head = "";
    const settle = (outcome: string): void => {
      socket.destroy();
      resolve(outcome);
    };
    const connecting = setTimeout(
      () => settle(NO_ANSWER),
      Math.min(milliseconds, CONNECT_MILLISECONDS),
    );
    const answering = setTimeout(() => settle(NO_ANSWER), milliseconds);
    socket.on("connect", () => {
      clearTimeout(connecting);
      if (target.scheme === "tcp") settle("");
    });
    socket.on("data", (chunk: Buffer) => {
      head += toText(chunk);
      const outcome = judge(head);
      if (outcome !== undefined) settle(outcome);
    });
    socket.on("error", (error) =>
      settle(describeFailure(target, (error as NodeJS.ErrnoException).code ?? "")),
    );
    socket.on("close", () => {
      clearTimeout(connecting);
      clearTimeout(answering);
      resolve("the connection closed with no answer");
    });
    if (target.scheme !== "tcp") socket.write(toBytes(request(target)));
  });
}

function connect(target: WaitTarget, address: string): net.Socket {
  if (target.scheme !== "https") return net.connect(target.port, address);
  if (target.host === address) return tls.connect({ host: address, port: target.port });
  return tls.connect({ host: address, port: target.port, servername: target.host });
}

function request({ path, authority, credentials }: WaitTarget): string {
  const authorization = credentials === "" ? "" : `Authorization: Basic ${credentials}\r\n`;
  return `GET ${path} HTTP/1.1\r\nHost: ${authority}\r\nUser-Agent: tmplexec\r\nAccept: */*\r\n${authorization}Connection: close\r\n\r\n`;
}

/** Undefined while the final status is still to come. */
function judge(head: string): string | undefined {
  for (const response of head.split("\r\n\r\n")) {
    if (response.length < "HTTP/1.1 200".length) break;
    const status = response.startsWith("HTTP/1.") ? parseDigits(response.slice(9, 12), 10) : -1;
    if (status < 100) return "the answer is not HTTP";
    if (status >= 200) return status < 300 ? "" : `HTTP status ${status}`;
  }
  return head.length > LONGEST_HEAD ? "the answer is not HTTP" : undefined;
}

/** The error's own message holds the address, so only a code that we know is used. */
function describeFailure(target: WaitTarget, code: string): string {
  if (describeCode(code) !== code) return describeCode(code);
  if (target.scheme !== "https") return "the connection failed";
  return "the TLS handshake failed; for a private CA, set NODE_EXTRA_CA_CERTS to its PEM file";
}
