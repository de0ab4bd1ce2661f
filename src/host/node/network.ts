/** Node's network modules are slow to load, so each is loaded when a wait needs it. */
import { readFileSync } from "node:fs";
import type { SecureContext } from "node:tls";
import { toUnicode } from "../../base/text.js";
import type { HangUp, Listener, Network, Peer, TlsFault } from "../network.js";
import { converse } from "../stream.js";

let secureContext: SecureContext | undefined;
const namesAsked = new Set<string>();

export const nodeNetwork: Network = {
  askNameService: (name, onFound) => {
    if (namesAsked.has(name) || !hasNameService()) return;
    namesAsked.add(name);
    void import("node:dns").then(({ lookup }) =>
      lookup(name, { all: true }, (error, answers) => {
        namesAsked.delete(name);
        if (error === null) onFound(answers.map((answer) => answer.address));
      }),
    );
  },
  trust: async (certificates) => {
    const { createSecureContext, rootCertificates } = await import("node:tls");
    secureContext = createSecureContext({
      ca: [...new Set([...certificates, ...rootCertificates])],
    });
  },
  dial: ({ address: host, port, tlsName }, request, listener) => {
    if (tlsName === "")
      return onceLoaded(import("node:net"), ({ connect }) =>
        converse(connect({ host, port }), request, listener, failureIn),
      );
    const servername = tlsName === host ? "" : tlsName;
    return onceLoaded(import("node:tls"), ({ connect }) =>
      converse(connect({ host, port, servername, secureContext }), request, listener, failureIn),
    );
  },
  dialSocket: (path, request, listener) =>
    onceLoaded(import("node:net"), ({ connect }) =>
      converse(connect({ path: toUnicode(path) }), request, listener, failureIn),
    ),
  sendDatagram: (peer, message, listener) =>
    onceLoaded(import("node:dgram"), (dgram) => sendDatagram(dgram, peer, message, listener)),
};

/** Node cannot exit while the C library looks a name up, so that is asked only if it may know more. */
function hasNameService(): boolean {
  if (process.platform !== "linux") return true;
  try {
    const lines = readFileSync("/etc/nsswitch.conf", "latin1").split("\n");
    const sources = lines.find((line) => line.startsWith("hosts:")) ?? "";
    const words = sources.slice("hosts:".length).split("\t").join(" ").split(" ");
    return words.some((word) => !["", "files", "dns"].includes(word));
  } catch {
    return false;
  }
}

function onceLoaded<Module>(loading: Promise<Module>, open: (module: Module) => HangUp): HangUp {
  let isWanted = true;
  let hangUp: HangUp | undefined;
  void loading.then((module) => {
    if (isWanted) hangUp = open(module);
  });
  return () => {
    if (isWanted) hangUp?.();
    isWanted = false;
  };
}

function sendDatagram(
  { createSocket }: typeof import("node:dgram"),
  { address, port }: Peer,
  message: Buffer,
  listener: Listener,
): HangUp {
  let isOver = false;
  const socket = createSocket(address.includes(":") ? "udp6" : "udp4");
  const onError = (error: Error | null): void => {
    if (error !== null && !isOver) listener.onEnd(failureIn(error));
  };
  socket.on("error", onError).on("message", listener.onData);
  socket.on("connect", () => isOver || socket.send(message, onError)).connect(port, address);
  return () => {
    isOver = true;
    socket.close();
  };
}

/** By a part of OpenSSL's or Node's code. The first that matches counts. */
const TLS_FAULTS: [string, TlsFault][] = [
  ["ALTNAME", "tls-wrong-name"],
  ["HAS_EXPIRED", "tls-expired"],
  ["NOT_YET_VALID", "tls-not-yet-valid"],
  ["INVALID_PURPOSE", "tls-wrong-purpose"],
  ["WRONG_VERSION_NUMBER", "tls-absent"],
  ["PACKET_LENGTH_TOO_LONG", "tls-absent"],
  ["ALERT_HANDSHAKE_FAILURE", "tls-no-cipher"],
  ["PROTOCOL_VERSION", "tls-version"],
  ["UNSUPPORTED_PROTOCOL", "tls-version"],
  ["KEY_TOO_SMALL", "tls-key-type"],
  ["SELF_SIGNED", "tls-untrusted"],
  ["UNABLE_TO_", "tls-untrusted"],
  ["SIGNATURE_FAILURE", "tls-untrusted"],
  ["INVALID_CA", "tls-untrusted"],
  ["ERR_SSL_", "tls-failed"],
  ["EPROTO", "tls-failed"],
];

function failureIn({ code = "", message }: NodeJS.ErrnoException): string {
  // A handshake that fails under a write has OpenSSL's reason only in its message.
  const reason = code === "EPROTO" ? message.toUpperCase().split(" ").join("_") : code;
  if (message.includes("before secure TLS connection")) return "";
  return TLS_FAULTS.find(([part]) => reason.includes(part))?.[1] ?? code;
}
