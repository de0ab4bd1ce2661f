// What several tables work on. Each function writes its input once, and gives its name.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { dir, write } from "./measure.js";

export const T = resolve("dist/tmplexec");
export const PIECE =
  `server_name \${HOST};\nlisten \${PORT};\n${"location / { proxy_pass http://backend; }\n".repeat(8)}`.padEnd(
    399,
    "#",
  ) + "\n";

export const repeat = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join("");

export function file(name, content) {
  write(name, content);
  return name;
}

export function tree(name, count, pathOf, content) {
  if (existsSync(join(dir, name))) return name;
  for (let i = 0; i < count; i++) write(`${name}/${pathOf(i)}`, content);
  return name;
}

const inThousands = (i) => `${Math.floor(i / 1000) || "."}/${i}.conf.tmpl`;

export const templates = (count) => tree(`t${count}`, count, inThousands, PIECE.repeat(5));
export const volume = (count) => tree(`volume${count}`, count, inThousands, "");
export const bigTemplate = () => file("big.tmpl", PIECE.repeat(160_000));
export const OWNER = `${process.getuid()}:${process.getgid()}`;

export const jsonKeys = (count, value = "value") =>
  JSON.stringify(
    Object.fromEntries(Array.from({ length: count }, (_, i) => [`key_${i}`, `${value} ${i}`])),
    null,
    2,
  );

/** About a kilobyte for each service: mappings three deep, lists, quotes, a block scalar and comments. */
export const commentedYaml = (services) =>
  repeat(
    services,
    (
      i,
    ) => `# The settings of service ${i}. Each can be left out, and then has the value that is shown.
service_${i}:
  # Whether the service is started at all.
  enabled: true
  image:
    repository: registry.example/shop/service-${i}
    tag: "1.${i}.0" # A digest works too.
  # The port that the service listens on, inside its container.
  port: ${8000 + i}
  hosts: [a.example, b.example]
  annotations: {}
  # Limits are hard, and requests are what the scheduler sets aside.
  # Give both, or the service may be the first to be stopped.
  resources:
    limits:
      cpu: 500m
      memory: 512Mi
    requests:
      cpu: 100m
      memory: 128Mi
  # More variables for the process, each with a name and a value.
  env:
    - name: LOG_LEVEL
      value: info
    - name: REGION
      value: 'eu-west'
  # This text is shown to each client that connects.
  banner: |
    Welcome to service ${i}.
    Your visit is logged.
  # timeout: 30s
  # retries: 3
  # backoff: exponential

`,
  );
export const TWO_YAML_KEYS =
  "${@merge}\nservice_3:\n  port: ${PORT}\nservice_20:\n  image:\n    tag: ${HOST}\n";
