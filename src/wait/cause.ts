/** Why a target is not ready. An error's own message holds the address, so only codes are used. */
import { describeCode } from "../host/errors.js";

/** How far a try got. Of a target's addresses, the one that got furthest says the most. */
const DNS_SILENT = 0;
const DNS_ANSWERED = 1;
export const TURNED_AWAY = 2;
export const SILENT = 3;
export const CONNECTED = 4;
export const ANSWERED = 5;

/** What has not happened again for this long is history. */
const STALE_AFTER = 2000;

export class Cause {
  text = "";
  private progress = DNS_SILENT;
  private noted = 0;

  note(progress: number, text: string): void {
    const now = performance.now();
    if (progress === SILENT && this.progress === ANSWERED) return;
    if (progress < this.progress && now - this.noted < STALE_AFTER) return;
    this.text = text;
    this.progress = progress;
    this.noted = now;
  }

  noteDns(isDenied: boolean): void {
    if (isDenied) this.note(DNS_ANSWERED, "the host name does not resolve");
    else this.note(DNS_SILENT, "the host name does not resolve: no answer from a DNS server");
  }

  /** `failure` is what a `Listener` was told. */
  noteFailure(failure: string, trustAdvice: string): void {
    if (failure === "") this.note(CONNECTED, "the connection closed with no answer");
    else if (failure.startsWith("tls-"))
      this.note(CONNECTED, `the TLS handshake failed: ${describeTlsFault(failure, trustAdvice)}`);
    else if (describeCode(failure) === failure) this.note(TURNED_AWAY, "the connection failed");
    else this.note(TURNED_AWAY, describeCode(failure));
  }
}

function describeTlsFault(fault: string, trustAdvice: string): string {
  switch (fault) {
    case "tls-untrusted":
      return `the certificate is not trusted; ${trustAdvice}`;
    case "tls-wrong-name":
      return "the certificate is for another host name or address";
    case "tls-expired":
      return "the certificate has expired";
    case "tls-not-yet-valid":
      return "the certificate is not valid yet; check the clock";
    case "tls-wrong-purpose":
      return "the certificate is not one for a server";
    case "tls-absent":
      return "the port does not speak TLS; for plain HTTP, use http://";
    case "tls-key-type":
      return "the certificate's key type or signature is too weak or not supported";
    case "tls-no-cipher":
      return "the server's key type (such as Ed25519) or ciphers are not supported, or it wants a client certificate";
    case "tls-version":
      return "the server has neither TLS 1.2 nor 1.3";
    default:
      return "the server broke it off; tcp:// would wait for the port alone";
  }
}
