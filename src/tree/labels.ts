import { joinPath } from "../base/paths.js";

/** How paths appear in messages. One that came from a placeholder is shown as it was written. */
export class PathLabels {
  private readonly labels = new Map<string, string>();

  add(path: string, label: string): void {
    if (label !== "" && path !== "" && label !== path) this.labels.set(path, label);
  }

  /** For a path that starts with one that the user gave. */
  show(path: string): string {
    if (this.labels.size === 0) return path;
    let longest = "";
    for (const start of this.labels.keys()) {
      const isBelow = path === start || path.startsWith(start.endsWith("/") ? start : `${start}/`);
      if (isBelow && start.length > longest.length) longest = start;
    }
    if (longest === "") return path;
    const rest = path.slice(longest.length);
    return joinPath(this.labels.get(longest)!, rest.startsWith("/") ? rest.slice(1) : rest);
  }

  /** For any other path, such as a link's target, in which a value could not be told apart. */
  showOr(path: string, description: string): string {
    const shown = this.show(path);
    if (shown !== path && shown.endsWith("/.."))
      return `the directory of ${shown.slice(0, shown.length - "/..".length)}`;
    return this.labels.size === 0 || shown !== path ? shown : description;
  }

  showResolved(output: string): string {
    return this.showOr(output, "<an output>");
  }
}
