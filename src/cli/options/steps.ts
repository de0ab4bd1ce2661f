import { parseStatuses } from "../../wait/statuses.js";
import type { Option } from "./option.js";
import { checkDuration } from "./values.js";

export function stepOptions(): Option[] {
  return [
    {
      name: "setup",
      value: "CMD",
      list: "lines",
      commandLineOnly: true,
      help: "run CMD, or the hooks in DIR/, before rendering",
      apply: (settings, value) => {
        settings.setups.push(value);
      },
    },
    {
      name: "chown",
      value: "[USER=]PATH",
      list: "paths",
      help: "make the directory, and give it to the command's user",
      apply: (settings, value) => {
        settings.chowns.push(value);
      },
    },
    {
      name: "wait",
      value: "URL",
      list: "paths",
      isCommon: true,
      help: "wait for host:port, a service or HTTP URL, or file://",
      apply: (settings, value) => {
        settings.waits.push(value);
      },
    },
    {
      name: "wait-timeout",
      value: "TIME",
      help: "how long to wait in all (default 60s)",
      apply: (settings, value) => {
        settings.waitTimeout = checkDuration(value);
      },
    },
    {
      name: "wait-status",
      value: "LIST",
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
      help: "run CMD, or the hooks in DIR/, just before the command",
      apply: (settings, value) => {
        settings.runs.push(value);
      },
    },
  ];
}
