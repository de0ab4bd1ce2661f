/** Carries ACLs, security labels and other extended attributes over to a staged file. */
import { failureOf } from "../../host/errors.js";
import { ACL, type Attributes } from "../../host/file-system.js";

/** Returns whether the file at `path`, open as `fd`, has come to have all that `model` has. */
export function copyAttributes(
  attributes: Attributes,
  model: string,
  path: string,
  fd: number,
): boolean {
  let isWhole = true;
  const failure = failureOf(() => {
    const names = attributes.names(model);
    const present = attributes.names(path);
    // The directory's default ACL would let in those whom the old file kept out.
    if (present.includes(ACL) && !names.includes(ACL)) attributes.remove(fd, ACL);
    for (const name of names) {
      if (name === ACL || isTiedToContent(name)) continue;
      const failed = failureOf(() => {
        const value = attributes.read(model, name);
        // Setting a label takes a right, even if the label is the same.
        if (!present.includes(name) || !attributes.read(path, name).equals(value))
          attributes.write(fd, name, value);
      });
      if (failed !== "") isWhole = false;
    }
    // It goes last: it sets the mode, which may then forbid us the others.
    if (names.includes(ACL)) attributes.write(fd, ACL, attributes.read(model, ACL));
  });
  return isWhole && failure === "";
}

/** The same for the ACL alone. Without it, the group would get the rights of the ACL's mask. */
export function copyAcl(attributes: Attributes, model: string, fd: number): boolean {
  const failure = failureOf(() => {
    if (attributes.names(model).includes(ACL))
      attributes.write(fd, ACL, attributes.read(model, ACL));
  });
  return failure === "";
}

/** The kernel itself drops or renews these when a file is written. */
function isTiedToContent(name: string): boolean {
  return name === "security.capability" || name === "security.ima" || name === "security.evm";
}
