import { joinPath, nameOf, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { CHUNK_SIZE } from "../../base/spool.js";
import type { Report } from "../../diagnostics/report.js";
import type { Host } from "../../host/host.js";
import { peek, readChunks, withDescriptor } from "../../host/io.js";
import { LinkResolver } from "../disk/links.js";
import { PathLabels } from "../labels.js";
import { PendingOutput } from "./pending-output.js";
import { UNCHANGED_ID } from "./permissions.js";
import { Stage } from "./stage.js";

/** The container that runs the copy may have any uid. */
const FOR_EVERYONE = 0o755;

/** Copies the running executable, with the care of any other output. */
export function install(host: Host, destination: string, report: Report): void {
  const { files, process, signals } = host;
  const isDirectory = destination.endsWith("/") || peek(files, destination)?.kind === "directory";
  const path = isDirectory ? joinPath(destination, "tmplexec") : destination;
  const labels = new PathLabels();
  const stage = new Stage(files, process, undefined, FOR_EVERYONE, labels);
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
    const resolved = new LinkResolver(files, process.uid(), labels).resolve(path);
    const existing = files.stat(resolved);
    const target = {
      directory: parentOf(resolved),
      name: nameOf(resolved),
      existing,
      permissions: {
        mode: FOR_EVERYONE,
        uid: UNCHANGED_ID,
        gid: UNCHANGED_ID,
        yieldsGroup: false,
        model: "",
        replaces: false,
      },
      sync: false,
      isEarly: false,
    };
    stage.temporaries.sweep([target.directory]);
    const output = new PendingOutput(stage, target);
    try {
      withDescriptor(files, files.openToRead(self), (fd) => {
        readChunks(files, fd, Buffer.alloc(CHUNK_SIZE), (chunk) => output.write(chunk));
      });
      output.finish();
    } finally {
      output.close();
    }
    if (output.warning !== "") report.warn(path, "output", output.warning);
  });
  if (isStaged) stage.commit(report);
  stage.discard();
  signals.release();
}
