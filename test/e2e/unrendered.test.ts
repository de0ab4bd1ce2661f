/** A template that would come out with its placeholders still in it. Each hint is followed. */
import { describe, expect, test } from "vitest";
import { refused, sandbox, succeeded } from "../support/run.js";

const render = (text, args = [], env = {}, name = "a") =>
  sandbox({ [`${name}.tmpl`]: text }).run([...args, `${name}.tmpl:-`], env);
/** The options that a message names, as a shell reads them. */
const follow = (text, options, env) =>
  sandbox({ "a.tmpl": text }).sh(`$T ${options} a.tmpl:-`, env);

function warning(text, args, env) {
  const { status, stderr } = render(text, args, env);
  expect(status).toBe(0);
  expect(stderr).toMatch(/^a\.tmpl:\d+:\d+: warning: [^\n]*\n$/);
  return stderr;
}

/** Renders all in one run, and gives the templates that were warned of. */
function warnedOf(templates, env = {}) {
  const box = sandbox(Object.fromEntries(templates.map((text, i) => [`in/${i}.tmpl`, text])));
  const { status, stderr } = box.run(["in"], env);
  expect(status, stderr).toBe(0);
  return [...stderr.matchAll(/^in\/(\d+)\.tmpl/gm)].map(([, i]) => templates[i]).sort();
}

describe("another tool's syntax", () => {
  test.for([
    "{{ PORT }}",
    "__PORT__",
    "##PORT##",
    "@PORT@",
    "@@PORT@@",
    "%%PORT%%",
    "%PORT%",
    "{PORT}",
  ])("%s is replaced with the delimiters that the warning names", (mark) => {
    const text = `a=${mark}\nb=${mark}\n`;
    const [options] = warning(text, [], { PORT: "80" }).match(/--left-delim[^;]*/);
    expect(succeeded(follow(text, options, { PORT: "80" }))).toBe("a=80\nb=80\n");
  });

  test.for([
    ["x={{ .Env.PORT }}", "Go"],
    ['${A:-1} {{ default "1" .Env.X }}', "Go"],
    [`\${A:-1}${"\n".repeat(300_000)}{{ getenv "X" }}`, "Go"],
    ["{{- if .Tls }}on", "Go"],
    ["{{ if (eq .A 1) }}on", "Go"],
    ['{{ key "db/host" }}', "Go"],
    ["{{ toYaml .Values.a }}", "Go"],
    ["{{ env.PORT }}", "Jinja"],
    ['{{ env("PORT") }}', "Jinja"],
    ["{{ NAME }} {% if tls %}on{% endif %}", "Jinja"],
    ['<%= ENV["A"] %>', "ERB"],
  ])("%# needs rewriting, or the comment that the warning names", ([text, name]) => {
    const message = warning(text);
    expect(message).toContain(name);
    expect(message).toContain("docs/coming-from.md");
    const [comment] = message.match(/\$\{@#.*\}/);
    expect(succeeded(render(`${comment}\n${text}`))).toBe(text.replace("${A:-1}", "1"));
  });

  test("is found in its many spellings", () => {
    const templates = [
      ...["{{.Port}}", "{{- if .A }}", "{{ $x }}", "{{ env.A }}", "{{ a | upper }}", "{{#if a}}"],
      ...["{{port}}", "{%- for a in b -%}", "<% if a %>", "##A_B## = 1", "#!@PERL@", "db.__ZONE__"],
      ...["# note\r\nx=__URL__\r\n", "\ufeffx=__URL__", Buffer.from("\ufeffx=__URL__", "utf16le")],
    ];
    expect(warnedOf(templates)).toEqual([...templates].sort());
  });

  test("is not seen in ordinary files", () => {
    const templates = [
      ...[
        "summary: {{ $labels.job }} on ${H}",
        "__URL__ ${H}",
        "${H} process.Env.x",
        "${H:-{{x}}}",
      ],
      ...["\ufeff# {{ .Env.A }}", "; <%= a %>", "  // __URL__", "${@# was {{ .Env.A }}}"],
      ...['LogFormat "%h %{%d/%b/%Y %T}t %{Referer}i"', "%H%M%S %START_TIME% %C3%A9", "{USER}"],
      ...[
        "require __DIR__ . '/a';",
        "__init__.py __keyspace@0__",
        "window.__ENV__ = {}",
        "A__BC__D",
      ],
      ...["##GENERAL##\n####LOG#### x", "a@example.com,b@example.com", '{"a":{"b":1}}'],
      ...["{{1, 2}, {3, 4}} {{a, b}} {{x = 1}} {{}}", "width: 100%}", ""],
    ];
    expect(warnedOf(templates, { H: "h", USER: "u" })).toEqual([]);
  });

  test.for([[["--suffix", "", "in:out"]], [["--rewrite", "in/a.js"]], [["in/*.js:out"]]])(
    "is ordinary with %j",
    ([args]) => {
      succeeded(sandbox({ "in/a.js": "{{ .Env.A }} __URL__ $URL" }).run(args));
    },
  );
});

describe("$NAME without --bare", () => {
  const ENV = { PORT: "80", HOST: "h" };

  test.for([
    ["listen $PORT; name $HOST;", "listen 80; name h;"],
    ["listen $PORT; try $uri $HOST;", "listen 80; try $uri h;"],
  ])("%s is replaced with the options that the warning names", ([text, result]) => {
    for (const env of [{}, ENV]) {
      const message = warning(text, [], env);
      expect(message).toContain("(2 such names in all)");
      const [options] = message.match(/--bare[^;\n]*/);
      expect(succeeded(follow(text, options, ENV))).toBe(result);
    }
  });

  test.for(["$PORT $uri ${db:-x}", "$PORT $ModLoad", "$PORT kill $$"])(
    "--bare is not suggested for %s, which it would harm",
    (text) => {
      expect(warning(text, [], ENV)).toMatch(/write \$\{PORT\}\n$/);
    },
  );

  test("the comment that the warning names silences it", () => {
    const [comment] = warning("$PORT").match(/\$\{@#.*\}/);
    for (const env of [{}, ENV])
      expect(succeeded(render(`${comment}\n$PORT`, [], env))).toBe("$PORT");
  });

  test("an unset name is no slip in a script or another program's syntax", () => {
    const templates = [
      ...[
        "#!/bin/sh\necho $A",
        "<?php echo $A;",
        "${H} $A",
        "$HOME $uri $Foo $_GET",
        "# $A",
        "\\$A",
      ],
      ...["$TTL 1h\n$ORIGIN a.", '$HTTP["host"] == "a"', "$CFG->a = 1;", "$DB = 'a';"],
      ...[
        "u:$2y$10$ABC$DEF",
        'if [ -r "$RC" ]; then . "$RC"; fi',
        "-- $PGDATA",
        "DIR=/a\n* * * * * ls $DIR",
      ],
    ];
    expect(warnedOf(templates, { H: "h" })).toEqual([]);
    succeeded(render("echo $A", [], {}, "a.sh"));
    expect(warnedOf(["PORT=$PORT", "# PORT=1\nx=$PORT"])).toHaveLength(2);
  });
});

describe("sources", () => {
  test.for([".template", ".tpl", ".in"])("a folder of *%s gets --suffix named", (suffix) => {
    const box = sandbox({ [`in/a${suffix}`]: "1", [`in/d/b${suffix}`]: "", "in/c.j2": "" });
    const stderr = refused(box.run(["in"]));
    expect(stderr).toContain(`2 *${suffix} files`);
    expect(stderr).not.toContain("--allow-empty");
    succeeded(box.run([...stderr.match(/--suffix .*/)[0].split(" "), "in"]));
    expect(box.read("in/a")).toBe("1");
  });

  test("a suffix without its dot", () => {
    const box = sandbox({ "in/a.template": "", "in/d/b.template": "", "in/c-t": "" });
    const { status, stderr } = box.run(["--suffix", "template", "in"]);
    expect(status).toBe(0);
    expect(stderr).toMatch(/^in: warning: .* use --suffix \.template\n$/);
    succeeded(box.run(["--suffix", ".template", "in"]));
    succeeded(box.run(["--suffix", "-t", "in"]));
  });

  test("a program without -- before it", () => {
    const box = sandbox({ "conf/a.tmpl": "" });
    const stderr = refused(box.run(["conf", "/bin/true"]), 2);
    expect(stderr).toContain("put -- before it");
    expect(stderr).not.toContain("--rewrite");
    succeeded(box.run(["conf", "--", "/bin/true"]));
    expect(box.run(["-o", "out", "conf", "/bin/true"]).stderr).toContain("put -- before it");
  });
});
