import { file, T, templates } from "./inputs.js";
import { time } from "./measure.js";
import { ms, row, table } from "./table.js";

file("app.env", "A=1\nB=${A}\n");
file("vars.json", '{"a": 1}\n');
file("vars.yaml", "a: 1\n");
file("secrets/PW", "x\n");
const FEATURES = [
  "-e app.env",
  "--secrets-dir secrets",
  "--vars vars.json",
  `--user ${process.getuid()}`,
  "--auto-escape",
  "-q --wait file://t5",
  "--run true",
  "--env-format dotenv -e app.env",
  "--vars vars.yaml",
  "--exclude none",
];

const [plain, ...withFeature] = time(
  ["", ...FEATURES].map((feature) => `${T} ${templates(5)}:out ${feature} -- true`),
  30,
);
table("Option", "Added to the five templates");
FEATURES.forEach((feature, i) => row(`\`${feature}\``, ms(Math.max(0, withFeature[i] - plain))));
