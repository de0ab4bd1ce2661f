/** The `sys.*` variables. */
import { failureOf } from "../../host/errors.js";
import type { Host } from "../../host/host.js";
import { Cgroups } from "./cgroups.js";
import { mainAddress, resolvers } from "./network.js";

const MIB = 1024 * 1024;
const RANDOM_BYTES = 16;

/** Works each fact out when it is first used, and keeps it so that all outputs agree. */
export class Facts {
  /** The ids that the command will have. At -1 they are our own. */
  uid = -1;
  gid = -1;
  /** The words of the command, as they were given. */
  command: string[] = [];
  private readonly host: Host;
  private readonly known = new Map<string, string>();

  constructor(host: Host) {
    this.host = host;
  }

  /** "" for one that cannot be had. */
  get(name: string): string {
    const process = this.host.process;
    if (name === "sys.uid") return `${this.uid < 0 ? process.uid() : this.uid}`;
    if (name === "sys.gid") return `${this.gid < 0 ? process.gid() : this.gid}`;
    if (name === "sys.command") return this.command.join(" ");
    const known = this.known.get(name);
    if (known !== undefined) return known;
    let text = "";
    failureOf(() => {
      text = this.findOut(name);
    });
    if (name !== "sys.random") this.known.set(name, text);
    return text;
  }

  private findOut(name: string): string {
    const { files, machine, process } = this.host;
    if (name === "sys.random") return machine.randomBytes(RANDOM_BYTES).toString("hex");
    if (name === "sys.hostname") return machine.hostName();
    if (name === "sys.resolvers") return resolvers(files);
    if (name === "sys.ip") return mainAddress(machine.addresses(), files);
    const cgroups = new Cgroups(files, process.pid());
    if (name === "sys.cpus") return `${Math.min(cgroups.cpuLimit(), machine.usableCpus())}`;
    return `${Math.floor(Math.min(cgroups.memoryLimit(), machine.memorySize()) / MIB)}`;
  }
}
