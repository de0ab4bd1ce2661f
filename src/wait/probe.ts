import { toBytes, toText } from "../base/text.js";
import { describeCode } from "../host/errors.js";
import type { Host } from "../host/host.js";
import { whyNotFound } from "../host/io.js";
import type { Listener, Peer } from "../host/network.js";
import { Attempt } from "./attempt.js";
import { ANSWERED, Cause, CONNECTED, SILENT, TURNED_AWAY } from "./cause.js";
import { readPostgresAnswer, readRedisAnswer } from "./databases.js";
import { localAddresses, unrooted } from "./dns/config.js";
import type { Endpoint } from "./endpoints.js";
import { NOT_HTTP, readStatus, STILL_TO_COME } from "./http.js";
import { resolveName } from "./resolve.js";
import { isReadyStatus, type StatusRange } from "./statuses.js";
import type { WaitTarget } from "./target.js";

/** How long a try holds up the next: twice this if others are stuck too, to spare a slow server. */
const PATIENCE = 500;
const CONNECT_LIFETIME = 5000;
const LOOKUP_LIFETIME = 15000;
const ANSWER_LIFETIME = 30000;
/** A database's port that says nothing for this long is ready: a proxy may stand in front of it. */
const DATABASE_SILENCE = 1000;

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
  /** Whether a database's port has taken a connection, and whether it has said that it is starting. */
  private hasConnected = false;
  private isStarting = false;
  private wake: () => void = () => {};

  constructor(host: Host, target: WaitTarget, settings: ProbeSettings) {
    this.host = host;
    this.target = target;
    this.settings = settings;
  }

  retry(): void {
    const { files, sockets, endpoints } = this.target;
    this.sweep(performance.now());
    for (const endpoint of endpoints) this.tryEndpoint(endpoint);
    for (const path of sockets) this.trySocket(path);
    for (const path of files) {
      const failure = whyNotFound(this.host.files, path);
      if (failure === "") this.isReady = true;
      else this.notePathFailure(failure);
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
    if (this.hasConnected && !this.isStarting) this.isReady = true;
    for (const lane of this.lanes) {
      const age = performance.now() - newest(lane).started;
      if (this.cause.text === "" || age >= PATIENCE / 2) this.noteSilence(lane);
    }
    this.isStopped = true;
    this.sweep(Infinity);
  }

  private tryEndpoint({ host, port }: Endpoint): void {
    const tlsName = this.target.protocol === "https" ? unrooted(host) : "";
    const onFound = (addresses: string[]): void => {
      for (const address of addresses) this.tryPeer({ address, port, tlsName });
    };
    const known = localAddresses(this.host.files, host);
    onFound(known);
    const attempt = known.length > 0 ? undefined : this.begin(`?${host} ${port}`, LOOKUP_LIFETIME);
    if (attempt === undefined) return;
    resolveName(this.host, host, this.settings.lookUp, attempt, {
      onFound,
      onNotFound: (isDenied) => this.cause.noteDns(isDenied),
    });
  }

  private tryPeer(peer: Peer): void {
    const attempt = this.begin(`${peer.address} ${peer.port}`, CONNECT_LIFETIME);
    if (attempt === undefined) return;
    const listener = this.listenerFor(attempt, false);
    attempt.hold(this.host.network.dial(peer, toBytes(this.target.request), listener));
  }

  private trySocket(path: string): void {
    const attempt = this.begin(`unix:${path}`, CONNECT_LIFETIME);
    if (attempt === undefined) return;
    const listener = this.listenerFor(attempt, true);
    attempt.hold(this.host.network.dialSocket(path, toBytes(this.target.request), listener));
  }

  private listenerFor(attempt: Attempt, isSocket: boolean): Listener {
    const { protocol } = this.target;
    const isDatabase = protocol === "postgres" || protocol === "redis";
    let isOpen = false;
    let answer = "";
    return {
      onOpen: () => {
        isOpen = true;
        attempt.lifetime = ANSWER_LIFETIME;
        if (protocol === "tcp") this.succeed();
        if (!isDatabase) return;
        this.hasConnected = true;
        attempt.after(DATABASE_SILENCE, () => this.succeed());
      },
      onData: (bytes) => {
        answer += toText(bytes);
        if (isDatabase) this.readDatabaseAnswer(attempt, answer);
        else this.readHttpAnswer(attempt, answer);
      },
      onEnd: (failure) => {
        attempt.end();
        if (isDatabase && isOpen) this.succeed();
        else if (isSocket) this.notePathFailure(failure);
        else this.cause.noteFailure(failure, this.settings.trustAdvice);
      },
    };
  }

  private readHttpAnswer(attempt: Attempt, answer: string): void {
    const status = readStatus(answer);
    if (status === STILL_TO_COME) return;
    attempt.end();
    if (status === NOT_HTTP) this.cause.note(CONNECTED, "the answer is not HTTP");
    else if (isReadyStatus(this.settings.statuses, status)) this.succeed();
    else this.cause.note(ANSWERED, `HTTP status ${status}`);
  }

  private readDatabaseAnswer(attempt: Attempt, answer: string): void {
    const isRedis = this.target.protocol === "redis";
    const verdict = isRedis ? readRedisAnswer(answer) : readPostgresAnswer(answer);
    if (verdict === "incomplete") return;
    attempt.end();
    if (verdict === "ready") {
      this.succeed();
      return;
    }
    this.isStarting = true;
    const state = isRedis ? "loading its data" : "starting, recovering or stopping";
    this.cause.note(ANSWERED, `the server says that it is ${state}`);
  }

  /** Of a path's spellings, one that is there says more than one that is not. */
  private notePathFailure(failure: string): void {
    this.cause.note(failure === "ENOENT" ? TURNED_AWAY : CONNECTED, describeCode(failure));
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
