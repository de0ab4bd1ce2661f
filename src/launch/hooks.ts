/** A step that is a folder, such as /docker-entrypoint.d/, stands for the programs in it. */
import { compareText } from "../base/text.js";
import { failureOf } from "../host/errors.js";
import type { FileSystem } from "../host/file-system.js";
import { peek } from "../host/io.js";
import type { Command } from "./command.js";
import { EXECUTE_BITS } from "./program.js";

export interface HookFolder {
  /** In name order, those that are not executable among them. */
  readonly hooks: Command[];
  /** The code of the error that kept it from being listed, or "". A missing folder is no error. */
  readonly failure: string;
}

export function isHookFolder({ args }: Command): boolean {
  return args.length === 1 && args[0]!.endsWith("/");
}

export function listHooks(files: FileSystem, folder: Command): HookFolder {
  const path = folder.args[0]!;
  const names: string[] = [];
  const failure = failureOf(() =>
    files.list(path, (name) => {
      if (!name.startsWith(".")) names.push(name);
    }),
  );
  const prefix = folder.label.endsWith("/") ? folder.label : `${folder.label}/`;
  const hooks: Command[] = [];
  for (const name of names.sort((a, b) => compareText(a!, b!))) {
    if (peek(files, path + name)?.kind === "directory") continue;
    hooks.push({ args: [path + name], environment: folder.environment, label: prefix + name });
  }
  return { hooks, failure: failure === "ENOENT" ? "" : failure };
}

/** By its mode alone: a hook that is meant to run and cannot is an error, and is not passed over. */
export function isMeantToRun(files: FileSystem, hook: Command): boolean {
  const info = peek(files, hook.args[0]!);
  return info !== undefined && info.kind === "file" && (info.mode & EXECUTE_BITS) !== 0;
}
