/** The CA certificates that `https://` trusts: the image's, and those that variables name. */
import { describeCode, failureOf } from "../host/errors.js";
import type { FileSystem } from "../host/file-system.js";
import type { Host } from "../host/host.js";
import { readSystemFile } from "../host/system-files.js";
import type { WaitTarget } from "./target.js";

const BEGIN = "-----BEGIN CERTIFICATE-----";
const END = "-----END CERTIFICATE-----";

/** Prepares for the `https://` among `targets`. Gives the advice for a certificate that fails. */
export async function loadTrust(
  host: Host,
  targets: WaitTarget[],
  lookUp: (variable: string) => string,
): Promise<string> {
  if (!targets.some((target) => target!.protocol === "https")) return "";
  const trust = new Trust(host.files);
  trust.load(lookUp);
  await host.network.trust(trust.certificates);
  return trust.advice;
}

class Trust {
  readonly certificates: string[] = [];
  /** What to do about a certificate that none of them vouches for. */
  advice = "for a private CA, set SSL_CERT_FILE or NODE_EXTRA_CA_CERTS to its PEM file";
  private readonly files: FileSystem;
  private readonly seen = new Set<string>();

  constructor(files: FileSystem) {
    this.files = files;
  }

  load(lookUp: (variable: string) => string): void {
    this.addImageBundle();
    for (const variable of ["SSL_CERT_FILE", "NODE_EXTRA_CA_CERTS"]) {
      const path = lookUp(variable);
      if (path !== "") this.adviseOn(variable, this.addFile(path));
    }
    for (const path of lookUp("SSL_CERT_DIR").split(":")) {
      if (path !== "") this.adviseOn("SSL_CERT_DIR", this.addDirectory(path));
    }
  }

  private addImageBundle(): void {
    const bundles = [
      "/etc/ssl/certs/ca-certificates.crt", // Debian, Alpine
      "/etc/ssl/cert.pem", // Alpine, Arch
      "/etc/pki/tls/certs/ca-bundle.crt", // Red Hat
      "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem", // Fedora
      "/etc/ssl/ca-bundle.pem", // SUSE
    ];
    for (const path of bundles) this.addFile(path);
    if (this.certificates.length === 0) this.addDirectory("/etc/ssl/certs");
  }

  /** A variable may be set for another program, so a useless one is no error by itself. */
  private adviseOn(variable: string, problem: string): void {
    if (problem !== "") this.advice = `${variable} gave no CA: ${problem}`;
  }

  /** Returns why it has no certificate, or "". */
  private addFile(path: string): string {
    const { text, failure } = readSystemFile(this.files, path);
    if (failure !== "") return describeCode(failure);
    const blocks = text.split(BEGIN).slice(1);
    for (const block of blocks) {
      const certificate = `${BEGIN}${block.split(END)[0]!}${END}`;
      if (!this.seen.has(certificate)) this.certificates.push(certificate);
      this.seen.add(certificate);
    }
    return blocks.length === 0 ? "it holds no PEM certificate" : "";
  }

  /** Every file counts, so the directory need not have OpenSSL's hashed names. */
  private addDirectory(path: string): string {
    const names: string[] = [];
    const failure = failureOf(() =>
      this.files.list(path, (name) => {
        names.push(name);
      }),
    );
    if (failure !== "") return describeCode(failure);
    const useful = names.filter((name) => this.addFile(`${path}/${name!}`) === "");
    return useful.length === 0 ? "it holds no PEM certificate" : "";
  }
}
