import { createServer } from "node:net";

export const [SERVER_FAILURE, NO_SUCH_NAME, REFUSED] = [2, 3, 5];
export const [SILENCE, TRUNCATED] = ["silence", "truncated"];

const word = (value) => [value >> 8, value & 255];

/** `owner` is where the record's name stands in the message. */
function record(owner, type, data) {
  return [...word(0xc000 + owner), ...word(type), 0, 1, 0, 0, 0, 0, ...word(data.length), ...data];
}

/** `answer` is a reply code, `TRUNCATED`, or the addresses behind an alias: ::1 or any in IPv4. */
export function reply(question, answer) {
  const addresses = Array.isArray(answer) ? answer : [];
  const alias = question.length + 12;
  const records = addresses.map((address) =>
    address === "::1"
      ? record(alias, 28, [...Array(15).fill(0), 1])
      : record(alias, 1, address.split(".").map(Number)),
  );
  if (records.length > 0) records.unshift(record(12, 5, [1, 0x61, 0xc0, 12]));
  const flags = 0x8180 | (answer === TRUNCATED ? 0x200 : Array.isArray(answer) ? 0 : answer);
  const header = [...word(flags), 0, 1, ...word(records.length), 0, 0, 0, 0];
  return Buffer.from([
    ...question.subarray(0, 2),
    ...header,
    ...question.subarray(12),
    ...records.flat(),
  ]);
}

/** Serves `answer(name, "A" or "AAAA", "udp" or "tcp")`, and gives the list of names asked for. */
export async function serveDns(network, address, answer, alter = (bytes) => bytes) {
  const asked = [];
  const respond = async (question, transport, send) => {
    const labels = [];
    for (let at = 12; question[at] > 0; at += question[at] + 1)
      labels.push(question.toString("latin1", at + 1, at + 1 + question[at]));
    const type = question.at(-3) === 1 ? "A" : "AAAA";
    if (type === "A") asked.push(labels.join("."));
    const outcome = await answer(labels.join("."), type, transport);
    if (outcome !== SILENCE) send(alter(reply(question, outcome)));
  };
  const udp = await network.bind("udp", address, 53);
  let isOpen = true;
  udp.on("close", () => (isOpen = false));
  udp.on("message", (question, from) =>
    respond(question, "udp", (bytes) => isOpen && udp.send(bytes, from.port, from.address)),
  );
  const tcp = createServer((socket) => {
    const send = (bytes) => socket.write(Buffer.from([...word(bytes.length), ...bytes]));
    socket.on("error", () => {});
    socket.on("data", (bytes) => {
      for (let at = 0; at < bytes.length; at += 2 + bytes.readUInt16BE(at))
        respond(bytes.subarray(at + 2, at + 2 + bytes.readUInt16BE(at)), "tcp", send);
    });
  });
  await network.listen(tcp, address, 53);
  return asked;
}

/** An `answer` from a table of names and their addresses. */
export const zone = (table) => (name, type) =>
  table[name]?.filter((address) => address.includes(":") === (type === "AAAA")) ?? NO_SUCH_NAME;

/** `bytes` with a few changed, dropped or added. The id at its start stays. */
export function damaged(bytes, { below, pick }) {
  const copy = [...bytes];
  for (let edits = 1 + below(4); edits > 0; edits--) {
    const at = 2 + below(copy.length - 1);
    const byte = pick([0, 1, 4, 16, 28, 63, 0xc0, 0xff, below(256)]);
    copy.splice(at, pick([0, 1, 1, 1, 1, 3, 999]), ...pick([[], [byte], [byte], [byte]]));
  }
  return Buffer.from(copy);
}
