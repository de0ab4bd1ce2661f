import { Output } from "../../src/base/output.js";

/**
 * Sends a template through the writer that `writerFor` makes. Each `@` is the next value, which is
 * text, or `{ text, filter }` if it comes from an escaping filter.
 */
export function written(writerFor, template, values) {
  const chunks = [];
  const reasons = [];
  const writer = writerFor(
    new Output(Buffer.alloc(256), (chunk) => chunks.push(Buffer.from(chunk))),
  );
  template.split("@").forEach((piece, index) => {
    if (index > 0) {
      const given = values[(index - 1) % values.length];
      const bytes = Buffer.from(given.text ?? given);
      const value = {
        bytes,
        isIndented: false,
        refuse: (reason) => reasons.push(reason),
        warn() {},
      };
      if (given.filter) writer.filtered(value, given.filter);
      else writer.value(value);
    }
    writer.text(Buffer.from(piece), 0, Buffer.byteLength(piece));
  });
  writer.finish();
  return { text: Buffer.concat(chunks).toString(), reasons };
}
