/** A failure as a diagnostic. */
import type { Code } from "../../base/refusal.js";
import type { Failure } from "./nodes.js";
import type { Syntax } from "./syntax.js";

export function codeOfFailure(failure: Failure): Code {
  switch (failure.fault) {
    case "limit":
      return "limit";
    case "encoding":
      return "encoding";
    case "filter":
      return "invalid-filter";
    case "tag":
      return "invalid-block";
    default:
      return "invalid-placeholder";
  }
}

export function describeFailure(failure: Failure, syntax: Syntax): string {
  if (failure.fault !== "placeholder") return failure.message;
  return `invalid placeholder: ${failure.message}; ${waysOut(syntax)}`;
}

function waysOut(syntax: Syntax): string {
  if (syntax.compose) return "write $${ for a literal ${, or put the value in single quotes";
  if (syntax.isOption) return "write $${ for a literal ${";
  const only = "name the variables to replace with --only";
  if (syntax.escape === "none") return only;
  return `write ${syntax.escape === "dollar" ? "$" : "\\"}\${ for a literal \${, or ${only}`;
}
