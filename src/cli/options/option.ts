import type { Written } from "../../template/render/written.js";
import type { Settings } from "../settings.js";

export interface Option {
  readonly name: string;
  readonly letter?: string;
  /** What the help calls its value. A flag has none. */
  readonly value?: string;
  /** The only values that it takes. */
  readonly choices?: string[];
  readonly mayBeEmpty?: boolean;
  /** It can be repeated. Its variable has one item a line, and with `paths` also splits at commas. */
  readonly list?: "lines" | "paths";
  /** It has no `TMPLEXEC_*` variable. */
  readonly commandLineOnly?: boolean;
  /** It takes placeholders, as a text or as a CMD. */
  readonly expands?: "text" | "command";
  /** The stage at which a run needs it. By default that is the start for a flag, and else the rendering. */
  readonly due?: number;
  /** `-h` shows it. */
  readonly isCommon?: boolean;
  readonly help: string;
  readonly apply: (settings: Settings, value: string, written: Written) => void;
}

export interface OptionGroup {
  readonly title: string;
  readonly options: Option[];
}

/** As the help shows it: `-o, --out DIR`. */
export function usageOf({ name, letter, value }: Option): string {
  const short = letter === undefined ? "" : `-${letter}, `;
  return `${short}--${name}${value === undefined ? "" : ` ${value}`}`;
}
