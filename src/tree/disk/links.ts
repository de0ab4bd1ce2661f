import { stepInto } from "../../base/paths.js";
import type { FileSystem } from "../../host/file-system.js";
import { resolveOutput } from "../../trust/writing.js";
import type { PathLabels } from "../labels.js";

/** Works out where the outputs of one tree really go. */
export class LinkResolver {
  private readonly files: FileSystem;
  private readonly uid: number;
  private readonly labels: PathLabels;
  private workingDirectory = "";

  constructor(files: FileSystem, uid: number, labels: PathLabels) {
    this.files = files;
    this.uid = uid;
    this.labels = labels;
  }

  resolve(path: string): string {
    const { files, uid, labels } = this;
    return resolveOutput(files, uid, path, (link) => labels.showOr(link, "on its way"));
  }

  /** The one name of a resolved path. Calls use the relative one, as a parent may be closed to us. */
  absolute(resolved: string): string {
    if (resolved.startsWith("/")) return resolved;
    if (this.workingDirectory === "") this.workingDirectory = this.files.realPath(".");
    let path = this.workingDirectory;
    for (const name of resolved.split("/")) path = stepInto(path, name);
    return path;
  }
}
