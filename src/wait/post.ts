/** `--reload URL`. Unlike a wait's GET, a POST has an effect, so it reaches one server, once. */
import { toBytes, toText } from "../base/text.js";
import type { Host } from "../host/host.js";
import type { Peer } from "../host/network.js";
import { Attempt } from "./attempt.js";
import { ANSWERED, Cause, CONNECTED, SILENT } from "./cause.js";
import { localAddresses, unrooted } from "./dns/config.js";
import { NOT_HTTP, readStatus, STILL_TO_COME, writeRequest } from "./http.js";
import { resolveName } from "./resolve.js";
import { isReadyStatus } from "./statuses.js";
import type { WaitTarget } from "./target.js";
import { loadTrust } from "./trust.js";

const TIMEOUT = 10000;
/** How long an address that takes no connection holds up the next. */
const CONNECT_PATIENCE = 2000;
/** How long the machine's other sources of names get, once DNS has none. */
const NAME_PATIENCE = 1000;
const PAUSE = 10;

/** Gives the reason why the empty POST got no 2xx, or "". */
export async function post(
  host: Host,
  target: WaitTarget,
  lookUp: (variable: string) => string,
): Promise<string> {
  const trustAdvice = await loadTrust(host, [target], lookUp);
  const { host: name, port } = target.endpoints[0]!;
  const tlsName = target.protocol === "https" ? unrooted(name) : "";
  const cause = new Cause();
  const addresses = localAddresses(host.files, name);
  const lookup = new Attempt(TIMEOUT);
  if (addresses.length > 0) lookup.end();
  else
    resolveName(host, name, lookUp, lookup, {
      onFound: (found) => {
        for (const address of found) addresses.push(address);
      },
      onNotFound: (isDenied) => cause.noteDns(isDenied),
    });

  const exchanges: Exchange[] = [];
  for (let age = 0; age < TIMEOUT; age = performance.now() - lookup.started) {
    const count = exchanges.length;
    const last = count === 0 ? undefined : exchanges[count - 1]!;
    if (last !== undefined && last.isConnected) {
      if (last.attempt.isOver) break;
    } else if (count < addresses.length) {
      if (last === undefined || last.mayGiveWay()) {
        if (last !== undefined) last.stop();
        const exchange = new Exchange(cause, trustAdvice);
        exchange.start(host, { address: addresses[count]!, port, tlsName }, target);
        exchanges.push(exchange);
      }
    } else if (lookup.isOver && (last === undefined ? age > NAME_PATIENCE : last.attempt.isOver)) {
      break;
    }
    await new Promise<void>((resolve) => {
      setTimeout(() => resolve(), PAUSE);
    });
  }
  lookup.end();
  for (const exchange of exchanges) exchange.stop();
  if (exchanges.some((exchange) => exchange!.isAccepted)) return "";
  if (cause.text === "") cause.noteDns(false);
  return cause.text;
}

/** The request to one address. */
class Exchange {
  readonly attempt = new Attempt(TIMEOUT);
  /** If so, the server may have the request. */
  isConnected = false;
  isAccepted = false;
  private readonly cause: Cause;
  private readonly trustAdvice: string;
  private head = "";

  constructor(cause: Cause, trustAdvice: string) {
    this.cause = cause;
    this.trustAdvice = trustAdvice;
  }

  start({ network }: Host, peer: Peer, target: WaitTarget): void {
    const hangUp = network.dial(peer, toBytes(writeRequest("POST", target.page)), {
      onOpen: () => {
        this.isConnected = true;
      },
      onData: (bytes) => this.read(bytes),
      onEnd: (failure) => {
        this.attempt.end();
        this.cause.noteFailure(failure, this.trustAdvice);
      },
    });
    this.attempt.hold(hangUp);
  }

  mayGiveWay(): boolean {
    return this.attempt.isOver || performance.now() - this.attempt.started > CONNECT_PATIENCE;
  }

  stop(): void {
    if (!this.attempt.isOver) this.cause.note(SILENT, "no answer");
    this.attempt.end();
  }

  private read(bytes: Buffer): void {
    this.isConnected = true;
    this.head += toText(bytes);
    const status = readStatus(this.head);
    if (status === STILL_TO_COME) return;
    this.attempt.end();
    if (status === NOT_HTTP) this.cause.note(CONNECTED, "the answer is not HTTP");
    else if (isReadyStatus([], status)) this.isAccepted = true;
    else this.cause.note(ANSWERED, `HTTP status ${status}`);
  }
}
