/** Runs one program to its end, and passes on a stop signal that comes meanwhile. */
import type { Host } from "../host/host.js";
import { type Child, NO_UMASK, STILL_RUNNING } from "../host/process.js";
import { SIGCONT, SIGKILL } from "../host/signals.js";
import { type Command, searchFor, unrunnableMessage } from "./command.js";
import { Family } from "./family.js";
import { signalName } from "./signal-names.js";

const SIGNAL_STATUS = 128;
/** A child's end or a signal cuts the pause short, so it can be long. */
const PAUSE_MILLISECONDS = 1000;
/** A shell dies of a stop signal at once. What it was running gets about two seconds to tidy up. */
const GRACE_PAUSES = 100;
const GRACE_PAUSE_MILLISECONDS = 20;

/** If `status` is not 0, `message` says why. */
export interface Ending {
  readonly status: number;
  readonly message: string;
}

/** After a stop signal, signals stay held: the caller is to end with the status. */
export async function runToEnd(host: Host, command: Command, umask: number): Promise<Ending> {
  const { process, signals } = host;
  const search = searchFor(host, command);
  let child: Child | undefined;
  signals.hold();
  const ownUmask = umask === NO_UMASK ? NO_UMASK : process.setUmask(umask);
  for (let path = search.next(); path !== ""; path = search.next()) {
    try {
      child = await process.start(path, command.args, command.environment);
      break;
    } catch (error) {
      search.refused(error as Error);
    }
  }
  if (ownUmask !== NO_UMASK) process.setUmask(ownUmask);
  if (child === undefined) {
    signals.release();
    const { status, problem } = search.explain();
    return { status, message: unrunnableMessage(command, problem) };
  }
  const ending = await awaitEnd(host, child, command.label);
  if (ending.status === 0 || !signals.arrived()) signals.release();
  return ending;
}

async function awaitEnd(host: Host, child: Child, label: string): Promise<Ending> {
  const { signalControl } = host.process;
  const family = new Family(host, child.pid);
  let stopSignal = 0;
  let end = STILL_RUNNING;
  while (end === STILL_RUNNING) {
    await signalControl.pause(PAUSE_MILLISECONDS);
    end = child.poll();
    if (end !== STILL_RUNNING) await host.signals.settle();
    const signal = signalControl.takeLatest();
    if (signal === 0) continue;
    if (stopSignal === 0) stopSignal = signal;
    family.signal(signal);
    // A process that is suspended would never act on it.
    family.signal(SIGCONT);
  }
  if (stopSignal !== 0) {
    await endFamily(host, family, child);
    return bySignal(stopSignal, `${label} was stopped by`);
  }
  if (end < 0) return bySignal(-end, `${label} was killed by`);
  return { status: end, message: `${label} failed with status ${end}` };
}

async function endFamily(host: Host, family: Family, child: Child): Promise<void> {
  for (let pauses = 0; pauses < 2 * GRACE_PAUSES && family.isAlive(); pauses++) {
    if (pauses >= GRACE_PAUSES) family.signal(SIGKILL);
    host.process.signalControl.takeLatest();
    await host.process.signalControl.pause(GRACE_PAUSE_MILLISECONDS);
    // As pid 1, this reaps them.
    child.poll();
  }
}

function bySignal(signal: number, event: string): Ending {
  return { status: SIGNAL_STATUS + signal, message: `${event} ${signalName(signal)}` };
}
