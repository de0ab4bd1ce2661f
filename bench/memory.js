import { bigTemplate, OWNER, PIECE, T, templates, tree, volume } from "./inputs.js";
import { peakMegabytes } from "./measure.js";
import { megabytes, row, table } from "./table.js";

const big = bigTemplate();
const spread = tree("spread", 10_000, (i) => `${i}/a.conf.tmpl`, PIECE.repeat(5));

table("Work", "Peak memory");
for (const [work, args] of [
  ["five templates", `${templates(5)}:out`],
  ["one 64 MB template", `${big}:out`],
  ["the same from stdin to stdout", `- <${big} >out`],
  ["50,000 templates", `${templates(50_000)}:out`],
  ["10,000 directories with a template each", `${spread}:out`],
  ["`--chown` on 1,000 files", `--chown ${OWNER}=${volume(1000)}`],
  ["`--chown` on 100,000 files", `--chown ${OWNER}=${volume(100_000)}`],
  ["five templates by a glob", "'t5/*.tmpl:out'"],
]) {
  row(work, megabytes(peakMegabytes(`${T} ${args}`)));
}
