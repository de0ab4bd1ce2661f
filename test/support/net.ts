import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";
import { BUILD, COMMANDS, sandbox } from "./run.js";

/** Starts a server on loopback for one test, and gives its port. */
export async function listen(server, port = 0) {
  await new Promise((done) => server.listen(port, "127.0.0.1", done));
  onTestFinished(() => void server.close());
  return server.address().port;
}

export async function freePort() {
  const server = createServer();
  const port = await listen(server);
  await new Promise((done) => server.close(done));
  return port;
}

/** A server that takes connections and never says a word. */
export const silentServer = () => createServer((socket) => socket.resume().on("error", () => {}));

/** Runs in the namespace. A socket stays in the namespace that made it, whoever is handed it. */
const SOCKET_MAKER = `
  process.on("message", ({ kind, address, port }) => {
    const handOver = () => process.send("bound", socket, () => socket.close());
    const socket = kind === "tcp"
      ? require("net").createServer().listen(port, address, handOver)
      : require("dgram").createSocket(address.includes(":") ? "udp6" : "udp4").bind(port, address, handOver);
  });
  process.send("ready");`;

/** What is sent to 10.9.0.2 and its neighbours goes into a link whose other end takes nothing. */
const INTERFACES = `ip link set lo up && ip link add void type veth peer name other &&
  ip link set void arp off up && ip link set other up && ip address add 10.9.0.1/24 dev void`;

/**
 * A network with no way out, and a sandbox whose runs are in it and see its folder `etc` as /etc.
 * Needs root.
 */
export async function privateNetwork(files = {}) {
  const holder = spawn(
    "unshare",
    ["-n", "sh", "-c", `${INTERFACES} && exec "$@"`, "sh", process.execPath, "-e", SOCKET_MAKER],
    { stdio: ["ignore", "inherit", "inherit", "ipc"] },
  );
  onTestFinished(() => void holder.kill());
  const ended = once(holder, "exit").then(() => Promise.reject(new Error("no namespace")));
  const nextMessage = () => Promise.race([once(holder, "message"), ended]);
  await nextMessage();

  const bind = async (kind, address, port) => {
    holder.send({ kind, address, port });
    const [, socket] = await nextMessage();
    onTestFinished(() => void socket.close());
    return socket;
  };
  const mounts = 'mount --bind etc /etc && { [ ! -d dev ] || mount --bind dev /dev; } && exec "$@"';
  const inside = ["nsenter", "-n", `-t${holder.pid}`, "unshare", "-m", "sh", "-c", mounts, "sh"];
  const boxFor = (command) => sandbox({ "etc/hosts": "", ...files }, [...inside, ...command]);
  const box = boxFor(COMMANDS[BUILD]);
  return {
    box,
    boxFor,
    bind,
    listen: async (server, address, port) =>
      (await bind("tcp", address, port)).on("connection", (socket) =>
        server.emit("connection", socket),
      ),
    /** Whether the machine's C library finds a name there. */
    libcFinds: (name) =>
      new Promise((done) =>
        execFile(
          inside[0],
          [...inside.slice(1), "getent", "ahosts", name],
          { cwd: box.dir },
          (error) => done(error === null),
        ),
      ),
  };
}
