import { createServer } from "node:net";
import { onTestFinished } from "vitest";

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
