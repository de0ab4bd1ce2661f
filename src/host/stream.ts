import type * as net from "node:net";
import type { HangUp, Listener } from "./network.js";

/** Sends `request` down a socket that is connecting, and tells `listener` what comes of it. */
export function converse(
  socket: net.Socket,
  request: Buffer,
  listener: Listener,
  failureIn: (error: Error) => string,
): HangUp {
  let isOver = false;
  let failure = "";
  socket.on("connect", () => {
    if (!isOver) listener.onOpen();
  });
  socket.on("data", (chunk: Buffer) => {
    if (!isOver) listener.onData(chunk);
  });
  socket.on("error", (error) => {
    if (failure === "") failure = failureIn(error);
  });
  socket.on("close", () => {
    if (!isOver) listener.onEnd(failure);
  });
  if (request.length > 0) socket.write(request);
  return () => {
    isOver = true;
    socket.destroy();
  };
}
