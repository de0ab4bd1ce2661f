import { NO_BYTES, toText } from "../base/text.js";
import { describeCode } from "../host/errors.js";
import type { Host } from "../host/host.js";
import { whyNotFound } from "../host/io.js";
import type { Listener, Peer } from "../host/network.js";
import { Attempt } from "./attempt.js";
import { Cause, CONNECTED, HTTP_ANSWERED, SILENT, TURNED_AWAY } from "./cause.js";
import { localAddresses, planSearch, unrooted } from "./dns/config.js";
import { Lookup } from "./dns/lookup.js";
import { NOT_HTTP, readStatus, STILL_TO_COME, writeRequest } from "./http.js";
import { isReadyStatus, type StatusRange } from "./statuses.js";
import type { Endpoint, WaitTarget } from "./target.js";

/** How long a try holds up the next: twice this if others are stuck too, to spare a slow server. */
const PATIENCE = 500;
const CONNECT_LIFETIME = 5000;
const LOOKUP_LIFETIME = 15000;
const ANSWER_LIFETIME = 30000;

export interface ProbeSettings {
  readonly statuses: StatusRange[];
  readonly lookUp: (variable: string) => string;
  readonly trustAdvice: string;
}

/** The tries at one name or address that may be under way. */
interface Lane {
  readonly key: string;
  attempts: Attempt[];
}

/** The tries at one target. They overlap, so that one which is stuck does not hold up the rest. */
export class Probe {
  isReady = false;
  readonly cause = new Cause();
  private readonly host: Host;
  private readonly target: WaitTarget;
  private readonly settings: ProbeSettings;
  private lanes: Lane[] = [];
  private isStopped = false;
  private wake: () => void = () => {};

  constructor(host: Host, target: WaitTarget, settings: ProbeSettings) {
    this.host = host;
    this.target = target;
    this.settings = settings;
  }

  async retry(): Promise<void> {
    const { scheme, paths, endpoints } = this.target;
    this.sweep(performance.now());
    for (const endpoint of endpoints) this.tryEndpoint(endpoint);
    for (const path of paths) {
      let failure = "";
      if (scheme === "file") failure = whyNotFound(this.host.files, path);
      else failure = await this.host.network.probeSocket(path);
      if (failure === "") this.isReady = true;
      else this.cause.note(failure === "ENOENT" ? TURNED_AWAY : CONNECTED, describeCode(failure));
    }
  }

  /** Sleeps, but no longer than until the target is ready. */
  rest(milliseconds: number): Promise<void> {
    return new Promise<void>((resolve) => {
      const timer = setTimeout(() => resolve(), milliseconds);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  isBusy(): boolean {
    this.sweep(performance.now());
    return this.lanes.length > 0;
  }

  stop(): void {
    for (const lane of this.lanes) {
      const age = performance.now() - newest(lane).started;
      if (this.cause.text === "" || age >= PATIENCE / 2) this.noteSilence(lane);
    }
    this.isStopped = true;
    this.sweep(Infinity);
  }

  private tryEndpoint({ host, port }: Endpoint): void {
    const { files, network } = this.host;
    const tlsName = this.target.scheme === "https" ? unrooted(host) : "";
    const onFound = (addresses: string[]): void => {
      for (const address of addresses) this.tryPeer({ address, port, tlsName });
    };
    const known = localAddresses(files, host);
    onFound(known);
    const attempt = known.length > 0 ? undefined : this.begin(`?${host} ${port}`, LOOKUP_LIFETIME);
    if (attempt === undefined) return;
    new Lookup(network, planSearch(files, host, this.settings.lookUp), attempt, {
      onFound,
      onNotFound: (isDenied) => {
        this.cause.noteDns(isDenied);
        if (isDenied) network.askNameService(host, onFound);
      },
    }).start();
  }

  private tryPeer(peer: Peer): void {
    const attempt = this.begin(`${peer.address} ${peer.port}`, CONNECT_LIFETIME);
    if (attempt === undefined) return;
    const request = this.target.scheme === "tcp" ? NO_BYTES : writeRequest(this.target);
    attempt.hold(this.host.network.dial(peer, request, this.listenerFor(attempt)));
  }

  private listenerFor(attempt: Attempt): Listener {
    let head = "";
    return {
      onOpen: () => {
        attempt.lifetime = ANSWER_LIFETIME;
        if (this.target.scheme === "tcp") this.succeed();
      },
      onData: (bytes) => {
        head += toText(bytes);
        const status = readStatus(head);
        if (status === STILL_TO_COME) return;
        attempt.end();
        if (status === NOT_HTTP) this.cause.note(CONNECTED, "the answer is not HTTP");
        else if (isReadyStatus(this.settings.statuses, status)) this.succeed();
        else this.cause.note(HTTP_ANSWERED, `HTTP status ${status}`);
      },
      onEnd: (failure) => {
        attempt.end();
        this.cause.noteFailure(failure, this.settings.trustAdvice);
      },
    };
  }

  private succeed(): void {
    this.isReady = true;
    this.wake();
  }

  /** Undefined if the last try in that lane deserves more time. */
  private begin(key: string, lifetime: number): Attempt | undefined {
    if (this.isStopped) return undefined;
    const attempt = new Attempt(lifetime);
    const lane = this.lanes.find((other) => other!.key === key);
    if (lane === undefined) {
      this.lanes.push({ key, attempts: [attempt] });
      return attempt;
    }
    const last = newest(lane);
    const patience = lane.attempts.length > 1 ? 2 * PATIENCE : PATIENCE;
    if (!last.isOver && attempt.started - last.started < patience) return undefined;
    this.noteSilence(lane);
    lane.attempts.push(attempt);
    return attempt;
  }

  private noteSilence(lane: Lane): void {
    if (newest(lane).isOver) return;
    if (lane.key.startsWith("?")) this.cause.noteDns(false);
    else this.cause.note(SILENT, "no answer");
  }

  /** Ends the tries that are too old at `now`, and forgets all that are over but a lane's newest. */
  private sweep(now: number): void {
    for (const lane of this.lanes) {
      const last = newest(lane);
      for (const attempt of lane.attempts) {
        if (now - attempt.started > attempt.lifetime) attempt.end();
      }
      lane.attempts = lane.attempts.filter((attempt) => !attempt!.isOver || attempt === last);
    }
    this.lanes = this.lanes.filter((lane) => lane!.attempts.some((attempt) => !attempt!.isOver));
  }
}

function newest({ attempts }: Lane): Attempt {
  return attempts[attempts.length - 1]!;
}
