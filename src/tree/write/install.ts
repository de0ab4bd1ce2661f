import { joinPath, nameOf, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { CHUNK_SIZE } from "../../base/spool.js";
import type { Report } from "../../diagnostics/report.js";
import type { Host } from "../../host/host.js";
import { peek, readChunks, withDescriptor } from "../../host/io.js";
import { PendingOutput } from "./pending-output.js";
import { Places } from "../places.js";
import { Stage } from "./stage.js";

/** The container that runs the copy may have any uid. */
const FOR_EVERYONE = { mode: 0o755, uid: -1, gid: -1 };

/** Copies the running executable, with the care of any other output. */
export function install(host: Host, destination: string, report: Report): void {
  const { files, process, signals } = host;
  const isDirectory = destination.endsWith("/") || peek(files, destination)?.kind === "directory";
  const path = isDirectory ? joinPath(destination, "tmplexec") : destination;
  const stage = new Stage(host, undefined);
  signals.hold();
  const isStaged = report.attempt(path, "install the program", () => {
    const self = process
      .executablePaths()
      .find((candidate) => peek(files, candidate!)?.kind === "file");
    if (self === undefined)
      throw new Refusal(
        "io",
        "--install needs a build that is one file: the native one, or the one made by pkg",
      );
    const resolved = new Places(files, process.uid()).resolve(path);
    const existing = files.stat(resolved);
    const target = {
      directory: parentOf(resolved),
      name: nameOf(resolved),
      existing,
      permissions: FOR_EVERYONE,
      sync: false,
    };
    stage.temporaries.sweep([target.directory]);
    const output = new PendingOutput(files, stage, target, Buffer.alloc(CHUNK_SIZE));
    withDescriptor(files, files.openToRead(self), (fd) => {
      readChunks(files, fd, Buffer.alloc(CHUNK_SIZE), (chunk) => output.write(chunk));
    });
    output.finish();
  });
  if (isStaged) stage.commit(report);
  stage.discard();
  signals.release();
}
