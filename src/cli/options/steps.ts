import { parseStatuses } from "../../wait/statuses.js";
import type { Option } from "./option.js";
import { CHOWN, RUN, SETUP, WAIT } from "./stages.js";
import { checkDuration } from "./values.js";

export function stepOptions(): Option[] {
  return [
    {
      name: "script",
      value: "FILE",
      commandLineOnly: true,
      isCommon: true,
      help: "read options from FILE, one a line; the rest is COMMAND",
      apply: (settings, value) => {
        settings.script = value;
      },
    },
    {
      name: "setup",
      value: "CMD",
      list: "lines",
      commandLineOnly: true,
      expands: "command",
      due: SETUP,
      help: "run CMD, or the hooks in DIR/, before rendering",
      apply: (settings, _value, written) => {
        settings.setups.push(written);
      },
    },
    {
      name: "chown",
      value: "[USER=]PATH",
      list: "paths",
      expands: "text",
      due: CHOWN,
      help: "make the directory, and give it to the command's user",
      apply: (settings, _value, written) => {
        settings.chowns.push(written);
      },
    },
    {
      name: "wait",
      value: "URL",
      list: "paths",
      isCommon: true,
      expands: "text",
      due: WAIT,
      help: "wait for host:port, a service or HTTP URL, or file://",
      apply: (settings, _value, written) => {
        settings.waits.push(written);
      },
    },
    {
      name: "wait-timeout",
      value: "TIME",
      expands: "text",
      due: WAIT,
      help: "how long to wait in all (default 60s)",
      apply: (settings, _value, written) => {
        checkDuration(written.text);
        settings.waitTimeout = written;
      },
    },
    {
      name: "wait-status",
      value: "LIST",
      due: WAIT,
      help: "the HTTP statuses that mean ready (default 200-299)",
      apply: (settings, value) => {
        settings.waitStatuses = parseStatuses(value);
      },
    },
    {
      name: "run",
      value: "CMD",
      list: "lines",
      commandLineOnly: true,
      isCommon: true,
      expands: "command",
      due: RUN,
      help: "run CMD, or the hooks in DIR/, just before the command",
      apply: (settings, _value, written) => {
        settings.runs.push(written);
      },
    },
  ];
}
