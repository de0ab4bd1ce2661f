/** Entrypoints as they are written for `sh`, mended line by line as the messages say. */
import { chmodSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { rootTest, sandbox, succeeded } from "../support/run.js";

/** In these scripts `%{` stands for `${`, which JavaScript would take for its own. */
const spell = (text) => text.replaceAll("%{", "${");

/**
 * A line that starts with `!` is a part of the message for the line above it. A line that starts
 * with `>` is what one then writes in its place, which may get a message in its turn.
 */
function parse(text) {
  const lines = [];
  for (const line of spell(text).trim().split("\n")) {
    const tries = lines.at(-1);
    if (line.startsWith("!")) tries.at(-1).advice = line.slice(2);
    else if (line.startsWith(">")) tries.push({ text: line.slice(2).replaceAll("\\n", "\n") });
    else lines.push([{ text: line }]);
  }
  return lines;
}

/** Mends each line that gets its message, again and again, and gives a way to run the result. */
function follow(box, text, env = {}) {
  const lines = parse(text);
  for (;;) {
    box.write(
      "s",
      ["#!/usr/local/bin/tmplexec --script", ...lines.map(([{ text }]) => text)].join("\n"),
    );
    const { status, stderr } = box.run(["--check", "--script", "s", "true"], env);
    const messages = stderr.split("\n");
    let number = 2;
    const advised = lines.filter(([{ text, advice }]) => {
      const place = `s:${number}:`;
      number += text.split("\n").length;
      return advice && messages.some((line) => line.startsWith(place) && line.includes(advice));
    });
    for (const tries of advised) tries.shift();
    if (advised.length > 0) continue;
    const unseen = lines.map(([first]) => first).filter(({ advice }) => advice);
    expect({ status, stderr, unseen }).toEqual({ status: 0, stderr: "", unseen: [] });
    return (args, more = {}) =>
      box.run(["--strict", "--script", "s", ...args], { ...env, ...more });
  }
}

/** A sandbox with stand-ins on the PATH. Each prints its name, its arguments and the text given for it. */
function withPrograms(programs, files = {}) {
  const box = sandbox(files);
  for (const [name, text] of Object.entries(programs)) {
    box.write(`bin/${name}`, `#!/bin/sh\necho ${name.split("/").at(-1)} "$@" ${text}\n`);
    chmodSync(`${box.dir}/bin/${name}`, 0o755);
  }
  return { box, env: { PATH: `${box.dir}/bin:/usr/bin:/bin` } };
}

const POSTGRES = String.raw`
set -Eeo pipefail
! leave this line out
>
if [ "%{1:0:1}" = '-' ]; then
! in place of a test of $1, write main CMD
>
  set -- postgres "$@"
! write main CMD
> main postgres "$@"
! the given arguments go to the end of the main CMD
> main postgres
fi
! or else leave this line out
>
: "%{PGDATA:=data}"
! export NAME=%{NAME:-default}
> export PGDATA=%{PGDATA:-data}
file_env 'POSTGRES_PASSWORD'
! write secret-files
> secret-files
export POSTGRES_USER=%{POSTGRES_USER:-postgres} POSTGRES_DB=%{POSTGRES_DB:-$POSTGRES_USER}
! give each variable a line
> export POSTGRES_USER=%{POSTGRES_USER:-postgres}\nexport POSTGRES_DB=%{POSTGRES_DB:-%{POSTGRES_USER}}
if [ -z "$POSTGRES_PASSWORD" ]; then
! write %{@if "%{NAME:-}" == word}
> %{@if "%{POSTGRES_PASSWORD:-}" == ""}
  exit 1
! write %{@error "message"}
> %{@error "the superuser needs a password"}
fi
! write %{@end}
> %{@end}
mkdir -p "$PGDATA"
! write setup mkdir -p DIR
> setup mkdir -p "$PGDATA"
! write %{PGDATA} in place of $PGDATA
> setup mkdir -p "%{PGDATA}"
chmod 700 "$PGDATA" || :
! write setup CMD
> setup chmod 700 "%{PGDATA}" || :
! there is no shell
> setup chmod 700 "%{PGDATA}"
chown -R nobody "$PGDATA"
! chown takes one PATH
> chown "%{PGDATA}"
if [ "$(id -u)" = '0' ]; then
! write %{@if
> %{@if "$(id -u)" == 0}
! write user-if-root NAME with no block around it
>
  exec gosu nobody "$0" "$@"
! user-if-root NAME
> user-if-root nobody
fi
! or else leave this line out
>
[ -s "$PGDATA/PG_VERSION" ] || initdb -U "$POSTGRES_USER"
! %{@if exists "path"}
> %{@if not exists "%{PGDATA}/PG_VERSION"}\nrun initdb -U %{POSTGRES_USER}\n%{@end}
exec "$@"
! leave this line out
>`;

rootTest("a script for PostgreSQL", () => {
  const { box, env } = withPrograms(
    { initdb: "; touch data/PG_VERSION", postgres: "$POSTGRES_DB $(id -un)" },
    { password: "secret\n" },
  );
  const run = follow(box, POSTGRES, { ...env, POSTGRES_PASSWORD_FILE: "password" });
  expect(succeeded(run(["-F"]))).toBe("initdb -U postgres\npostgres -F postgres nobody\n");
  expect(succeeded(run([], { POSTGRES_USER: "shop" }))).toBe("postgres shop nobody\n");
  expect(statSync(`${box.dir}/data`).mode & 0o777).toBe(0o700);
  expect(run([], { POSTGRES_PASSWORD_FILE: "" }).stderr).toContain("needs a password");
});

const NGINX = String.raw`
set -e
! leave this line out
>
for f in bin/hooks/*; do
! write setup DIR/
> setup bin/hooks/
  "$f"
! to run a program
>
done
! or else leave this line out
>
WORKERS=$(nproc)
! write export NAME=VALUE
> export WORKERS=$(nproc)
! write %{sys.cpus}
> export WORKERS=%{sys.cpus}
export PORT=%{PORT:-"80"};
! a final ; stays in the value; remove it
> export PORT=%{PORT:-"80"}
! the quotes in this placeholder stay in the value; remove them
> export PORT=%{PORT:-80}
envsubst '$PORT $WORKERS' < site.template > site.conf
! write render SOURCE[:DEST]
> render site.template > site.conf
! SOURCE:DEST
> render site.template:site.conf
ulimit -n 65536
! docker run --ulimit
>
nginx -t
! run CMD (last
> run nginx -t
exec nginx -g 'daemon off;' %{1:-}
! write main CMD
> main exec nginx -g 'daemon off;' %{1:-}
! leave it out
> main nginx -g 'daemon off;' %{1:-}
! no numbered arguments
> main nginx -g 'daemon off;'`;

test("a script for nginx", () => {
  const { box, env } = withPrograms(
    { nginx: "", "hooks/10-tune": "" },
    { "site.template": "${PORT} ${WORKERS} $host\n" },
  );
  expect(succeeded(follow(box, NGINX, env)([]))).toBe("10-tune\nnginx -t\nnginx -g daemon off;\n");
  expect(box.read("site.conf")).toMatch(/^80 \d+ \$host\n$/);
});

const RAILS = String.raw`
source .env
! write env-file FILE
> env-file .env || true
! && and || stay in the value
> env-file .env
export GEM_HOME=%{GEM_HOME:-~/gems}
! write %{HOME}
> export GEM_HOME=%{GEM_HOME:-%{HOME}/gems}
rm -f server.pid
! write setup CMD
> setup rm -f server.pid
until pg_isready -h "$DB_HOST" -p "$DB_PORT"; do
! write wait HOST:PORT
> wait $DB_HOST:$DB_PORT
! write %{DB_HOST} in place of $DB_HOST
> wait %{DB_HOST}:%{DB_PORT}
  sleep 1
! in place of the whole loop
>
done
! or else leave this line out
>
if [ "$2" = server ]; then
! write %{@if
> %{@if "$2" == server}
! %{sys.command}
> %{@if sys.command like "* server*"}
  VERBOSE=false rails db:prepare
! write export NAME=VALUE
> run VERBOSE=false rails db:prepare
! write run env NAME=VALUE CMD
> run env VERBOSE=false rails db:prepare
fi
! write %{@end}
> %{@end}
exec "%{@}"
! leave this line out
>`;

test("a script for a Rails app", async () => {
  const database = createServer((socket) => socket.destroy());
  await new Promise((done) => database.listen(0, "127.0.0.1", done));
  onTestFinished(() => void database.close());
  const { box, env } = withPrograms(
    { rails: "$VERBOSE $GEM_HOME" },
    { ".env": `DB_HOST=127.0.0.1\nDB_PORT=${database.address().port}\n`, "server.pid": "1" },
  );
  const run = follow(box, RAILS, { ...env, HOME: "/app" });
  expect(succeeded(run(["rails", "server"]))).toBe(
    "rails db:prepare false /app/gems\nrails server /app/gems\n",
  );
  expect(succeeded(run(["rails", "console"]))).toBe("rails console /app/gems\n");
  expect(box.list()).not.toContain("server.pid");
});

const REDIS = String.raw`
shopt -s nullglob
! leave this line out
>
export PASSWORD="$(cat "$PASSWORD_FILE")"
! write secret-files
> secret-files
strict=true
! strict is a flag, so it stands alone
> strict
umask 0077
sed -i "s/^requirepass .*/requirepass $PASSWORD/" redis.conf
! a template for it, perhaps with %{@merge}
> render redis.conf.tmpl
chown -R nobody:nogroup data/*
! USER:GROUP=PATH
> chown nobody:nogroup=data/*
! chown takes no pattern; name the directory
> chown nobody:nogroup=data
su-exec nobody redis-server redis.conf "%{@}"
! write user-if-root NAME
> user-if-root nobody
set -- redis-server redis.conf "%{@}"
! write main CMD
> main redis-server redis.conf "%{@}"
! the given arguments go to the end
> main redis-server redis.conf`;

rootTest("a script for Redis", () => {
  const { box, env } = withPrograms(
    { "redis-server": "$(id -un) $(umask)" },
    {
      password: "a/b&c\n",
      "redis.conf": "port 6379\nrequirepass old\n",
      "redis.conf.tmpl": "${@merge}\nrequirepass ${PASSWORD}\n",
      "data/dump.rdb": "",
    },
  );
  const run = follow(box, REDIS, { ...env, PASSWORD_FILE: "password" });
  expect(succeeded(run(["--save"]))).toBe("redis-server redis.conf --save nobody 0077\n");
  expect(box.read("redis.conf")).toBe("port 6379\nrequirepass a/b&c\n");
  expect([box.list("data"), statSync(`${box.dir}/data/dump.rdb`).uid]).toEqual([
    ["dump.rdb"],
    65534,
  ]);
});

const JAVA = String.raw`
cd /opt/app
! WORKDIR
>
: "%{PROFILE:?choose a profile}"
! export NAME=%{NAME:?message}
> export PROFILE=%{PROFILE:?choose a profile}
export TITLE=My\ Shop
! a backslash escapes nothing here, and stays; remove it
> export TITLE=My Shop
export HEAP=$((LIMIT * 3 / 4))
! %{@calc ...}
> export HEAP=%{@calc LIMIT * 3 / 4}
if [ "$PROFILE" = dev ]
! write %{@if "%{NAME:-}" == word}
> %{@if "%{PROFILE:-}" == dev}
then
! leave this line out
>
  export OPTIONS="-ea -Xmx$HEAP"m
! write %{HEAP} in place of $HEAP
> export OPTIONS="-ea -Xmx%{HEAP}"m
! these quotes stay in the value
> export OPTIONS="-ea -Xmx%{HEAP}m"
elif [ "$PROFILE" = test ]; then
! write %{@elif
> %{@elif PROFILE == test}
  export OPTIONS=-ea
else
! write %{@else}
> %{@else}
  export OPTIONS=-Xmx"%{HEAP}"m
! these quotes stay in the value
> export OPTIONS=-Xmx%{HEAP}m
fi
! write %{@end}
> %{@end}
unset LIMIT HEAP
! with commas between them
> unset LIMIT,HEAP
echo "Starting $TITLE"
! or run CMD
> run echo "Starting %{TITLE}"
exec java $OPTIONS -jar app.jar
! write main CMD
> main java $OPTIONS -jar app.jar
! |words
> main java %{OPTIONS|words} -jar app.jar`;

test("a script for a Java app", () => {
  const { box, env } = withPrograms({ java: "$# $LIMIT $HEAP" });
  const run = follow(box, JAVA, { ...env, PROFILE: "dev", LIMIT: "400" });
  expect(succeeded(run([]))).toBe("Starting My Shop\njava -ea -Xmx300m -jar app.jar 4\n");
  expect(succeeded(run([], { PROFILE: "live" }))).toContain("java -Xmx300m -jar app.jar 3\n");
});

test.for(["a;", "~/a", "a && b", "a\\ b", "$#", "${1}", "${@}", '${A:-"b"}'])(
  "single quotes keep %s as text, with no warning",
  (text) => {
    const box = sandbox({ s: `export A='${text}'\nmain printenv A\n` });
    expect(succeeded(box.run(["--script", "s"]))).toBe(`${text}\n`);
  },
);

test.for(["a=1;b=2;", "a&&b", "~a", "a/~/b", "$${1}"])("%s needs no quotes", (text) => {
  const box = sandbox({ s: `export A=${text}\nmain printenv A\n` });
  expect(succeeded(box.run(["--script", "s"]))).toBe(`${text.replace("$$", "$")}\n`);
});

test("a default keeps its quotes with no warning, if it comes from another variable", () => {
  const box = sandbox({ s: spell(`set B='"b"'\nexport A=%{A:-%{B}}\nmain printenv A\n`) });
  expect(succeeded(box.run(["--script", "s"]))).toBe('"b"\n');
});
