/** Other languages' readers of config files, as judges. Each call starts one process. */
import { execFileSync } from "node:child_process";

const SETTINGS = { env: { ...process.env, LC_ALL: "C.UTF-8" }, maxBuffer: 1 << 30 };

const PYTHON = `
import configparser, html, json, sys, yaml, xml.etree.ElementTree as xml
def ini(text):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_file(__import__("io").StringIO(text, newline=None))
    return {name: dict(parser[name]) for name in parser.sections()}
def read(text):
    try:
        return eval(sys.argv[1])
    except Exception as error:
        return {"unreadable": type(error).__name__}
print(json.dumps([read(text) for text in json.load(sys.stdin)], default=repr))`;

/** What `expression` makes of each `text`. Debian's Python has PyYAML, a YAML 1.1 reader, and expat. */
export function python(expression, texts) {
  const input = JSON.stringify(texts);
  return JSON.parse(
    execFileSync("/usr/bin/python3", ["-c", PYTHON, expression], { ...SETTINGS, input }),
  );
}

export const readWithPyYaml = (texts) => python("yaml.safe_load(text)", texts);
export const readWithConfigParser = (texts) => python("ini(text)", texts);

/** Each file is `[bytes, charset]`, where the charset "bytes" stands for `load(InputStream)`. */
export function readWithJava(files) {
  const input = files
    .map(([bytes, charset]) => `${charset} ${bytes.toString("base64")}\n`)
    .join("");
  const source = `${import.meta.dirname}/ReadProperties.java`;
  const lines = execFileSync("java", ["-XX:TieredStopAtLevel=1", source], { ...SETTINGS, input });
  return JSON.parse(`[${lines.toString().trim().split("\n").join(",")}]`);
}
