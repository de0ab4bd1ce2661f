// Usage: sbom.js amd64|arm64
// Prints that executable's CycloneDX SBOM, if the schema accepts it. It has no time or serial
// number, which would differ between builds.
import { Spec, Validation } from "@cyclonedx/cyclonedx-library";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { componentsOf } from "./components.js";

const lane = process.argv[2];
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const executable = readFileSync(`dist/tmplexec-linux-${lane}`);

const describe = (type, { name, version, license, purl, changes, cpes = [] }) => ({
  type,
  "bom-ref": purl,
  name,
  version,
  purl,
  cpe: cpes[0],
  // CycloneDX has room for one CPE. Syft and Grype read the others from this property.
  ...(cpes.length > 1 && {
    properties: cpes.slice(1).map((value) => ({ name: "syft:cpe23", value })),
  }),
  licenses: [license.includes(" ") ? { expression: license } : { license: { id: license } }],
  ...(changes && { pedigree: { notes: `Changed by the scripts in ${changes}.` } }),
});

const purl = `pkg:generic/${manifest.name}@${manifest.version}?arch=${lane}`;
const components = componentsOf(lane).map((component) => describe("library", component));
const sbom = JSON.stringify(
  {
    bomFormat: "CycloneDX",
    specVersion: Spec.Version.v1dot6,
    version: 1,
    metadata: {
      component: {
        ...describe("application", { ...manifest, purl }),
        hashes: [
          { alg: "SHA-256", content: createHash("sha256").update(executable).digest("hex") },
        ],
      },
    },
    components,
    dependencies: [{ ref: purl, dependsOn: components.map((component) => component.purl) }],
  },
  null,
  2,
);

const faults = await new Validation.JsonStrictValidator(Spec.Version.v1dot6).validate(sbom);
if (faults) throw new Error(`the SBOM is not valid: ${JSON.stringify(faults, null, 2)}`);
console.log(sbom);
