/** When a run needs an option. A script's block is decided at the earliest stage of its lines. */
export const START = 0;
export const FILE_WAIT = 1;
export const VARIABLE_FILES = 2;
export const EXPORT = 3;
export const AFTER_EXPORTS = 4;
export const SETUP = 5;
export const RENDER = 6;
export const CHOWN = 7;
export const WAIT = 8;
export const AS_USER = 9;
export const RUN = 10;
export const NEVER = 11;
