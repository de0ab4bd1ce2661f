// What packages get in place of Node's globals, which the engine lacks.

export const process = {
  platform: "linux",
  version: "v24.0.0",
  versions: { node: "24.0.0" },
  env: {},
  cwd: () => "/",
};

/** yaml decodes a `!!binary` scalar, but only its text as typed is read. */
export const atob = () => "";

/** What a package prints could hold a value. */
const drop = () => {};
export const console = { log: drop, warn: drop, error: drop, dir: drop };
