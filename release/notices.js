// Usage: notices.js amd64|arm64
// Prints NOTICES: the licence of everything that is linked into the native executable.
import { componentsOf } from "./components.js";

const RULE = "=".repeat(80);

console.log(
  "The tmplexec executable contains the following software. `make notices` writes this file.",
);
for (const { name, changes, notice } of componentsOf(process.argv[2])) {
  const title = changes ? `${name}, with the changes in ${changes}` : name;
  if (notice) console.log(`\n${RULE}\n${title}\n${RULE}\n\n${notice}`);
}
