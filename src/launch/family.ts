/** A child with all that it has started, so that a stop leaves none of them behind. */
import { parseDigits } from "../base/text.js";
import { failureOf } from "../host/errors.js";
import type { Host } from "../host/host.js";
import { listSystemDirectories, readSystemFile, readSystemLink } from "../host/system-files.js";

/** Places among the fields of /proc/PID/stat that follow the name. */
const STATE = 0;
const PARENT = 1;
const GROUP = 2;
const SESSION = 3;
const START_TIME = 19;

interface RunningProcess {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  readonly session: number;
  /** The pid and the start time, which no later process shares. */
  readonly identity: string;
}

/** Most stay in the child's process group. `timeout`, for one, leaves it, and only /proc shows those. */
export class Family {
  private readonly host: Host;
  private readonly leader: number;
  /** Those seen so far, since nothing shows whose a process was once its parent has ended. */
  private readonly known = new Set<string>();

  constructor(host: Host, leader: number) {
    this.host = host;
    this.leader = leader;
  }

  signal(signal: number): void {
    const strays = this.members().filter(({ group }) => group !== this.leader);
    this.kill(-this.leader, signal);
    for (const { pid } of strays) this.kill(pid, signal);
  }

  isAlive(): boolean {
    return this.hasOwnProc() ? this.members().length > 0 : this.kill(-this.leader, 0);
  }

  private kill(pid: number, signal: number): boolean {
    return failureOf(() => this.host.process.kill(pid, signal)) === "";
  }

  /** The /proc of another pid namespace has other numbers for everything. */
  private hasOwnProc(): boolean {
    return readSystemLink(this.host.files, "/proc/self") === `${this.host.process.pid()}`;
  }

  private members(): RunningProcess[] {
    const running = this.hasOwnProc() ? listProcesses(this.host) : [];
    const pids = new Set<number>();
    let sizeBefore = -1;
    while (pids.size > sizeBefore) {
      sizeBefore = pids.size;
      for (const { pid, parent, session, identity } of running) {
        if (session !== this.leader && !pids.has(parent) && !this.known.has(identity)) continue;
        pids.add(pid);
        this.known.add(identity);
      }
    }
    return running.filter(({ pid }) => pids.has(pid));
  }
}

function listProcesses({ files }: Host): RunningProcess[] {
  const names = listSystemDirectories(files, "/proc").filter((name) => parseDigits(name!, 10) > 0);
  const running: RunningProcess[] = [];
  for (const name of names) {
    const stat = readSystemFile(files, `/proc/${name}/stat`).text;
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    if (fields.length <= START_TIME || fields[STATE]! === "Z") continue;
    running.push({
      pid: parseDigits(name, 10),
      parent: parseDigits(fields[PARENT]!, 10),
      group: parseDigits(fields[GROUP]!, 10),
      session: parseDigits(fields[SESSION]!, 10),
      identity: `${name} ${fields[START_TIME]!}`,
    });
  }
  return running;
}
