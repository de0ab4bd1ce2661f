/**
 * A DNS client. The C library's blocks, so it cannot keep to a timeout, and musl's misses names that
 * glibc's finds.
 */
import { NO_BYTES } from "../../base/text.js";
import type { Listener, Network, Peer } from "../../host/network.js";
import { Attempt } from "../attempt.js";
import type { Search } from "./config.js";
import {
  framed,
  readReply,
  type Reply,
  TYPE_A,
  TYPE_AAAA,
  unframed,
  writeQuestion,
} from "./message.js";

const DNS_PORT = 53;
/** As glibc's default. */
const QUESTION_LIFETIME = 5000;
/** How long a silent server delays the next, or a missing IPv6 reply the next name. */
const PATIENCE = 250;

export interface LookupListener {
  /** May come more than once: each family's addresses are passed on as they arrive. */
  readonly onFound: (addresses: string[]) => void;
  /** `isDenied` is false if no server would say either way. */
  readonly onNotFound: (isDenied: boolean) => void;
}

/**
 * Walks through the names, and for each through the servers. The IPv4 reply decides where to go next,
 * since some servers fail or drop the other. A question that was left behind may still be answered.
 */
export class Lookup {
  private readonly network: Network;
  private readonly search: Search;
  private readonly attempt: Attempt;
  private readonly listener: LookupListener;
  /** Counts the servers of one name, then those of the next. */
  private step = 0;
  private openQuestions = 0;
  private isFound = false;
  private isDenied = false;

  constructor(network: Network, search: Search, attempt: Attempt, listener: LookupListener) {
    this.network = network;
    this.search = search;
    this.attempt = attempt;
    this.listener = listener;
  }

  start(): void {
    this.isDenied = this.search.names.length === 0;
    this.move(0, 0);
    this.endIfIdle();
  }

  private move(from: number, to: number): void {
    if (this.isFound || this.step !== from) return;
    this.step = to;
    if (to < this.search.names.length * this.search.servers.length) this.askServer(to);
    else this.listener.onNotFound(this.isDenied);
  }

  private askServer(step: number): void {
    const { names, servers } = this.search;
    const turn = step % servers.length;
    const name = names[(step - turn) / servers.length]!;
    const server = servers[turn]!;
    let next = step + 1;
    let replies = 0;
    const onReply = (): void => {
      replies++;
      if (replies === 2) this.move(step, next);
    };
    this.ask(server, name, TYPE_A, (isAnswer) => {
      if (isAnswer) next = step - turn + servers.length;
      if (isAnswer) this.isDenied = true;
      this.attempt.after(PATIENCE, () => this.move(step, next));
      onReply();
    });
    this.ask(server, name, TYPE_AAAA, () => onReply());
    if (turn < servers.length - 1) this.attempt.after(PATIENCE, () => this.move(step, next));
  }

  private ask(server: string, name: string, type: number, done: (isAnswer: boolean) => void): void {
    const exchange = new Attempt(QUESTION_LIFETIME);
    const finish = (reply: Reply): void => {
      exchange.end();
      this.openQuestions--;
      if (reply.addresses.length > 0) {
        this.isFound = true;
        this.listener.onFound(reply.addresses);
      }
      done(reply.kind === "answer");
      this.endIfIdle();
    };
    this.openQuestions++;
    this.attempt.hold(() => exchange.end());
    exchange.after(QUESTION_LIFETIME, () => finish(noReply()));
    const peer: Peer = { address: server, port: DNS_PORT, tlsName: "" };
    const question = writeQuestion(Math.floor(Math.random() * 0x10000), name, type);
    if (this.search.usesTcp) askByTcp(this.network, exchange, peer, question, finish);
    else askByUdp(this.network, exchange, peer, question, finish);
  }

  private endIfIdle(): void {
    if (this.openQuestions === 0) this.attempt.end();
  }
}

function askByUdp(
  network: Network,
  exchange: Attempt,
  peer: Peer,
  question: Buffer,
  finish: (reply: Reply) => void,
): void {
  let isTruncated = false;
  const listener = replyListener(finish, (bytes) => {
    const reply = readReply(question, bytes);
    if (reply.kind === "foreign" || isTruncated) return;
    isTruncated = reply.kind === "truncated";
    if (isTruncated) askByTcp(network, exchange, peer, question, finish);
    else finish(reply);
  });
  exchange.hold(network.sendDatagram(peer, question, listener));
}

function askByTcp(
  network: Network,
  exchange: Attempt,
  peer: Peer,
  question: Buffer,
  finish: (reply: Reply) => void,
): void {
  let stream = NO_BYTES;
  const listener = replyListener(finish, (bytes) => {
    stream = Buffer.concat([stream, bytes]);
    const message = unframed(stream);
    if (message !== undefined) finish(readReply(question, message));
  });
  exchange.hold(network.dial(peer, framed(question), listener));
}

function replyListener(finish: (reply: Reply) => void, onData: (bytes: Buffer) => void): Listener {
  return { onOpen: () => {}, onData, onEnd: () => finish(noReply()) };
}

function noReply(): Reply {
  return { kind: "failure", addresses: [] };
}
