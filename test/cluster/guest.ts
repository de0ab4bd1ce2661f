/** Runs bash scripts in the virtual machine. machine/init is the other end. */
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createConnection } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

/** Relative to the project, since a socket's path cannot be long. */
export const RUN = "build/cluster/run";
export const PARTS = `${process.cwd()}/build/cluster`;
/** A serial port takes one client at a time, so each file of tests has its own. */
export const PORTS = ["setup", "docker", "kubernetes"];
/** Generous, since emulation on a busy machine is several times slower than on an idle one. */
const PATIENCE = 600_000;

/** One word for bash. */
export const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** Asking again cannot help. */
export class FinalError extends Error {}

/** Asks again until `check` does not throw, and throws its last error when the time is up. */
export async function eventually(check, milliseconds = PATIENCE) {
  const deadline = Date.now() + milliseconds;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (error instanceof FinalError || Date.now() > deadline) throw error;
    }
    await sleep(3000);
  }
}

export async function connect(port) {
  const socket = await eventually(async () => {
    const attempt = createConnection(`${RUN}/${port}`).setEncoding("utf8");
    await once(attempt, "connect");
    return attempt;
  }, 60_000);

  const waiting = new Map();
  let unread = "";
  socket.on("data", (chunk) => {
    const fields = (unread + chunk).split("\0");
    while (fields.length > 4) {
      const [id, status, stdout, stderr] = fields.splice(0, 4);
      waiting.get(id)?.({ status: Number(status), stdout, stderr });
    }
    unread = fields.join("\0");
  });
  // A failed write closes the socket, which is reported below.
  socket.on("error", () => {});
  const closed = new Promise((done) => socket.on("close", () => done("has stopped")));

  /** The script runs in the copy of the project, and stops at its first command that fails. */
  async function run(script) {
    const id = randomUUID();
    const answered = new Promise((done) => waiting.set(id, done));
    socket.write(`${id}\0${script}\0`);
    const late = sleep(PATIENCE, "did not answer in time", { ref: false });
    const result = await Promise.race([answered, closed, late]);
    if (typeof result === "string")
      throw new FinalError(`The virtual machine ${result}: ${script}`);
    return result;
  }

  /** Gives the stdout of a script that has to succeed. */
  async function must(script) {
    const { status, stdout, stderr } = await run(script);
    if (status !== 0) throw new Error(`Status ${status} from: ${script}\n${stdout}${stderr}`);
    return stdout;
  }

  return { run, must, close: () => socket.destroy() };
}
