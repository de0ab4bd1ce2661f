import * as net from "node:net";
import * as tls from "node:tls";
import { parseDigits } from "../../base/text.js";
import type { HangUp, Listener, Network, Peer, TlsFault } from "../network.js";
import { converse } from "../stream.js";
import { nativeFiles } from "./files.js";
import { codeOf, cString, type i32 } from "./syscalls.js";

declare function sysDialSocket(path: Uint8Array, request: Uint8Array): i32;
declare function sysSendDatagram(address: Uint8Array, port: Uint8Array, message: Uint8Array): i32;
declare function sysReceive(fd: i32, out: Uint8Array): i32;

const LONGEST_READ = 4096;
const LONGEST_LOOK_PAUSE = 50;

let trusted = "";

export const nativeNetwork: Network = {
  // They are plug-ins of the C library, which a static executable cannot load.
  askNameService: () => {},
  trust: (certificates) => {
    trusted = certificates.join("\n");
    return Promise.resolve();
  },
  dial: (peer, request, listener) => converse(connect(peer), request, listener, failureIn),
  dialSocket,
  sendDatagram,
};

function connect({ address, port, tlsName }: Peer): net.Socket {
  if (tlsName === "") return net.connect(port, address);
  return tls.connect({ host: address, port, servername: tlsName, ca: trusted });
}

function dialSocket(path: string, request: Buffer, listener: Listener): HangUp {
  const socket = new PolledSocket(sysDialSocket(cString(path), request), true);
  socket.lookAfter(0, listener);
  return () => socket.close();
}

function sendDatagram({ address, port }: Peer, message: Buffer, listener: Listener): HangUp {
  const fd = sysSendDatagram(cString(address), cString(`${port}`), message);
  const socket = new PolledSocket(fd, false);
  socket.lookAfter(1, listener);
  return () => socket.close();
}

/** The runtime's event loop cannot watch a descriptor of ours, so a timer looks at it. */
class PolledSocket {
  /** Or minus errno, if nothing was sent. */
  private readonly fd: number;
  private readonly isStream: boolean;
  private isOpen = false;
  private isClosed = false;

  constructor(fd: number, isStream: boolean) {
    this.fd = fd;
    this.isStream = isStream;
  }

  lookAfter(pause: number, listener: Listener): void {
    setTimeout(() => {
      if (!this.isClosed && !this.isOpen && this.fd >= 0) listener.onOpen();
      this.isOpen = true;
      if (this.isClosed) return;
      const bytes = Buffer.alloc(LONGEST_READ);
      const size = this.fd < 0 ? this.fd : sysReceive(this.fd, bytes);
      const failure = codeOf(size);
      if (size > 0) listener.onData(bytes.subarray(0, size));
      const isOver = size < 0 ? this.fd < 0 || failure !== "EAGAIN" : size === 0 && this.isStream;
      if (isOver) listener.onEnd(failure);
      else this.lookAfter(Math.min(pause * 2 + 1, LONGEST_LOOK_PAUSE), listener);
    }, pause);
  }

  close(): void {
    if (!this.isClosed && this.fd >= 0) nativeFiles.close(this.fd);
    this.isClosed = true;
  }
}

/** toolchain/patches/tls.patch words a failed handshake as "tls ERROR FLAGS ALERT". */
function failureIn(error: Error): string {
  const words = error.message.split(" ");
  if (words.length !== 4 || words[0]! !== "tls") return (error as NodeJS.ErrnoException).code ?? "";
  const numbers = words.map((word) => parseDigits(word!, 16));
  return tlsFault(numbers[1]!, numbers[2]!, numbers[3]!);
}

/** From Mbed TLS's ssl.h and x509.h. An error's low seven bits are a detail of its own. */
const ERROR_KIND = 0xff80;
const X509_UNKNOWN_SIG_ALG = 0x2600;
const X509_CERT_VERIFY_FAILED = 0x2700;
const PK_UNKNOWN_NAMED_CURVE = 0x3a00;
const PK_UNKNOWN_PK_ALG = 0x3c80;
const SSL_BAD_PROTOCOL_VERSION = 0x6e80;
const SSL_INVALID_RECORD = 0x7200;
const SSL_FATAL_ALERT_MESSAGE = 0x7780;
const SSL_BAD_CERTIFICATE = 0x7a00;
const BADCERT_EXPIRED = 0x01;
const BADCERT_CN_MISMATCH = 0x04;
const BADCERT_NOT_TRUSTED = 0x08;
const BADCERT_FUTURE = 0x200;
const BADCERT_BAD_MD_PK_OR_KEY = 0x1c000;
const ALERT_HANDSHAKE_FAILURE = 40;
const ALERT_PROTOCOL_VERSION = 70;

function tlsFault(error: number, flags: number, alert: number): TlsFault {
  const kind = error & ERROR_KIND;
  if (kind === X509_CERT_VERIFY_FAILED || kind === SSL_BAD_CERTIFICATE) {
    if ((flags & BADCERT_EXPIRED) !== 0) return "tls-expired";
    if ((flags & BADCERT_FUTURE) !== 0) return "tls-not-yet-valid";
    if ((flags & BADCERT_BAD_MD_PK_OR_KEY) !== 0) return "tls-key-type";
    if ((flags & BADCERT_NOT_TRUSTED) !== 0) return "tls-untrusted";
    return (flags & BADCERT_CN_MISMATCH) !== 0 ? "tls-wrong-name" : "tls-wrong-purpose";
  }
  if ([X509_UNKNOWN_SIG_ALG, PK_UNKNOWN_NAMED_CURVE, PK_UNKNOWN_PK_ALG].includes(kind))
    return "tls-key-type";
  if (kind === SSL_INVALID_RECORD) return "tls-absent";
  if (kind === SSL_BAD_PROTOCOL_VERSION) return "tls-version";
  if (kind !== SSL_FATAL_ALERT_MESSAGE) return "tls-failed";
  if (alert === ALERT_HANDSHAKE_FAILURE) return "tls-no-cipher";
  return alert === ALERT_PROTOCOL_VERSION ? "tls-version" : "tls-failed";
}
