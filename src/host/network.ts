/** Closes a connection, after which its listener hears nothing. It may be called twice. */
export type HangUp = () => void;

export interface Peer {
  /** An IP address. */
  readonly address: string;
  readonly port: number;
  /** The name or address that its certificate must hold, or "" for no TLS. */
  readonly tlsName: string;
}

/** It is never called before the function that it was given to has returned. */
export interface Listener {
  readonly onOpen: () => void;
  readonly onData: (bytes: Buffer) => void;
  /** `failure` is an errno name, a `TlsFault`, or "" if the peer hung up. */
  readonly onEnd: (failure: string) => void;
}

export type TlsFault =
  | "tls-untrusted"
  | "tls-wrong-name"
  | "tls-expired"
  | "tls-not-yet-valid"
  | "tls-wrong-purpose"
  | "tls-absent"
  | "tls-key-type"
  | "tls-no-cipher"
  | "tls-version"
  | "tls-failed";

export interface Network {
  /** Asks the machine's other sources of names, such as mDNS or a VPN, for one that DNS denies. */
  readonly askNameService: (name: string, onFound: (addresses: string[]) => void) => void;
  /** Comes once before any TLS, with the CA certificates in PEM. */
  readonly trust: (certificates: string[]) => Promise<void>;
  /** Connects by TCP and sends `request`. */
  readonly dial: (peer: Peer, request: Buffer, listener: Listener) => HangUp;
  /** The same for a Unix socket. */
  readonly dialSocket: (path: string, request: Buffer, listener: Listener) => HangUp;
  /** Sends one UDP datagram, and listens for those that come back. */
  readonly sendDatagram: (peer: Peer, message: Buffer, listener: Listener) => HangUp;
}
