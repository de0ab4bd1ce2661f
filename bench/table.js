export const figure = (value) => value.toFixed(value < 10 ? 2 : 0);
export const ms = (value) => `${figure(value)} ms`;
export const megabytes = (value) => `${value.toFixed(1)} MB`;
export const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);

export function table(...titles) {
  console.log();
  row(...titles);
  row(...titles.map(() => "---"));
}
