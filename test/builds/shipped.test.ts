/** Merges into the files that Debian's packages ship, and asks each app what it then reads. */
import { execFileSync, spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { readWithConfigParser, readWithJava } from "../support/readers.js";
import { refused, ROOT, sandbox, succeeded, until } from "../support/run.js";

/** `make build/debian.stamp` unpacks the packages that are not installed. */
const DEBIAN = `${ROOT}/build/debian`;
const TRIPLET = `${process.arch === "arm64" ? "aarch64" : "x86_64"}-linux-gnu`;
const LD_LIBRARY_PATH = [
  `usr/lib/${TRIPLET}`,
  `lib/${TRIPLET}`,
  `usr/lib/${TRIPLET}/samba`,
  "usr/lib/postfix",
]
  .map((folder) => `${DEBIAN}/${folder}`)
  .join(":");
/** The path in the first folder of `parent`, such as a version's, that has it. */
const inVersion = (parent, path) =>
  readdirSync(parent)
    .map((version) => `${parent}/${version}/${path}`)
    .find(existsSync);
const remove = (key) => `\${@remove "${key}"}\n`;

/** A sandbox with the shipped file as `name`. `merge` runs twice, and must be silent and settle. */
function shipping(source, name) {
  const box = sandbox({ [name]: readFileSync(source) });
  const run = (keys, tag = "${@merge}") => {
    box.write(`${name}.tmpl`, `${tag}\n${keys}`);
    return box.run([`${name}.tmpl`], { V: "42" });
  };
  const merge = (...template) => {
    succeeded(run(...template));
    const once = box.read(name);
    succeeded(run(...template));
    expect(box.read(name)).toBe(once);
  };
  const ask = (...command) => {
    const { status, stdout, stderr } = box.exec(command, { LD_LIBRARY_PATH });
    expect(status, stderr).toBe(0);
    return stdout;
  };
  return { ...box, run, merge, ask };
}

/** The lines that only the second answer has, with `+`, and those that only the first has, with `-`. */
function changes(before, after) {
  const [old, now] = [before, after].map((text) => text.split("\n").map((line) => line.trim()));
  const only = (lines, others, sign) =>
    lines.filter((line) => !others.includes(line)).map((line) => sign + line);
  return [...only(now, old, "+"), ...only(old, now, "-")].sort();
}

test("php reads php.ini", () => {
  const box = shipping(inVersion("/usr/lib/php", "php.ini-production"), "php.ini");
  const script =
    'foreach (ini_get_all(null, false) as $k => $v) echo "$k=$v\\n"; echo implode("\\n", get_loaded_extensions());';
  const read = () => box.ask("env", "PHP_INI_SCAN_DIR=", "php", "-c", "php.ini", "-r", script);
  const before = read();
  expect(refused(box.run("memory_limit = ${V}M\n"))).toContain("[PHP]");
  box.merge(
    `[PHP]\nmemory_limit = \${V}M\n${remove("short_open_tag")}[Date]\ndate.timezone = Asia/Tokyo\n`,
  );
  box.merge("[PHP]\nextension=ctype\nextension=posix\n", "${@merge lines}");
  expect(changes(before, read())).toEqual([
    ...["+ctype", "+date.timezone=Asia/Tokyo", "+memory_limit=42M", "+posix", "+short_open_tag=1"],
    ...["-date.timezone=UTC", "-memory_limit=128M", "-short_open_tag="],
  ]);
});

test("postconf reads main.cf and master.cf", () => {
  const postconf = (box, option) => box.ask(`${DEBIAN}/usr/sbin/postconf`, "-c", box.dir, option);
  const main = shipping(`${DEBIAN}/usr/share/postfix/main.cf.dist`, "main.cf");
  main.merge("mynetworks = 10.0.0.0/8\n    192.168.0.0/16\n");
  const before = postconf(main, "-n");
  main.merge(
    `mynetworks = 10.\${V}.0.0/16\nrelay_domains =\n  a,\n  b\n${remove("debugger_command")}`,
  );
  expect(changes(before, postconf(main, "-n"))).toEqual([
    ...["+mynetworks = 10.42.0.0/16", "+relay_domains = a, b"],
    expect.stringMatching(/^-debugger_command = PATH=.* sleep 5$/),
    "-mynetworks = 10.0.0.0/8 192.168.0.0/16",
  ]);

  const master = shipping(`${DEBIAN}/usr/share/postfix/master.cf.dist`, "master.cf");
  master.write("main.cf", "");
  const services = () => postconf(master, "-M").replaceAll(/ +/g, " ");
  const shipped = services();
  master.merge(
    `smtp inet n - n - - smtpd\nsubmission inet n - n - - smtpd\n  -o syslog_name=s\${V}\n${remove("uucp unix")}`,
  );
  expect(changes(shipped, services())).toEqual([
    ...["+smtp inet n - n - - smtpd", "+submission inet n - n - - smtpd -o syslog_name=s42"],
    ...["-smtp inet n - y - - smtpd", expect.stringMatching(/^-uucp unix .* argv=uux/)],
  ]);
});

test("testparm reads smb.conf", () => {
  const box = shipping(`${DEBIAN}/usr/share/samba/smb.conf`, "smb.conf");
  // Its status also tells of the folders that only an installation makes.
  const read = () =>
    box.exec([`${DEBIAN}/usr/bin/testparm`, "-s", "smb.conf"], { LD_LIBRARY_PATH }).stdout;
  const before = read();
  box.merge(
    `[global]\nmax log size = \${V}\nserver string = a b\n${remove("map to guest")}[data]\npath = /data\n`,
  );
  expect(changes(before, read())).toEqual([
    ...["+[data]", "+max log size = 42", "+path = /data", "+server string = a b"],
    ...["-map to guest = Bad User", "-max log size = 1000"],
  ]);
});

test("postgres reads postgresql.conf", () => {
  const box = shipping(
    inVersion("/usr/share/postgresql", "postgresql.conf.sample"),
    "postgresql.conf",
  );
  const read = (key) =>
    box.ask(inVersion("/usr/lib/postgresql", "bin/postgres"), "-C", key, "-D", ".").trim();
  box.merge("port = 1\nmax_connections = 7\n");
  box.merge(`port = 54\${V}\nlog_line_prefix = '%m user=%u # '\n${remove("max_connections")}`);
  expect(["port", "log_line_prefix", "max_connections"].map(read)).toEqual([
    "5442",
    "%m user=%u #",
    "100",
  ]);
});

test("sshd reads sshd_config", () => {
  const box = shipping(`${DEBIAN}/usr/share/openssh/sshd_config`, "sshd_config");
  box.ask(`${DEBIAN}/usr/bin/ssh-keygen`, "-q", "-t", "ed25519", "-N", "", "-f", "key");
  // As root it would ask for its own user, which only an installation adds.
  const sshd = [...(process.getuid() === 0 ? ["unshare", "-U"] : []), `${DEBIAN}/usr/sbin/sshd`];
  const read = (user) =>
    box.ask(...sshd, "-T", "-f", "sshd_config", "-h", `${box.dir}/key`, "-C", `user=${user}`);
  box.merge(remove("Include"));
  const before = read("ann");
  box.merge("Match User bob\n  MaxSessions 1\n");
  box.merge(`x11forwarding no\nMaxSessions \${V}\n${remove("PrintMotd")}`);
  box.merge("Subsystem backup /bin/true\n", "${@merge lines}");
  expect(changes(before, read("ann"))).toEqual([
    ...["+maxsessions 42", "+printmotd yes", "+subsystem backup /bin/true", "+x11forwarding no"],
    ...["-maxsessions 10", "-printmotd no", "-x11forwarding yes"],
  ]);
  expect(changes(read("ann"), read("bob"))).toEqual(["+maxsessions 1", "-maxsessions 42"]);
});

test("ssh reads ssh_config", () => {
  const box = shipping(`${DEBIAN}/etc/ssh/ssh_config`, "ssh_config");
  const read = (host) => box.ask(`${DEBIAN}/usr/bin/ssh`, "-G", "-T", "-F", "ssh_config", host);
  const [git, other] = ["git", "other"].map(read);
  box.merge("Host git\n  HashKnownHosts no\n  Port ${V}\n");
  expect(changes(git, read("git"))).toEqual([
    "+hashknownhosts no",
    "+port 42",
    "-hashknownhosts yes",
    "-port 22",
  ]);
  expect(read("other")).toBe(other);
});

test("redis-server reads redis.conf", async () => {
  const box = shipping(`${DEBIAN}/etc/redis/redis.conf`, "redis.conf");
  box.merge(
    `port 0\nunixsocket socket\ndaemonize no\ndir .\nlogfile ""\nmaxclients \${V}\nrequirepass old\n${remove("pidfile")}`,
  );
  box.merge(remove("requirepass"));
  box.merge('rename-command FLUSHALL ""\nrename-command CONFIG SETTINGS\n', "${@merge lines}");
  const server = spawn("redis-server", ["redis.conf"], { cwd: box.dir, stdio: "ignore" });
  onTestFinished(() => server.kill("SIGKILL"));
  const ask = (...words) => box.exec(["redis-cli", "-s", "socket", ...words]).stdout;
  await until(() => ask("ping") === "PONG\n");
  expect(ask("settings", "get", "maxclients")).toBe("maxclients\n42\n");
  expect(ask("flushall")).toContain("unknown command");
});

test("haproxy reads haproxy.cfg", () => {
  const box = shipping(`${DEBIAN}/etc/haproxy/haproxy.cfg`, "haproxy.cfg");
  // These name a user and files that only an installation adds.
  const global = ["user", "group", "stats socket"].map(remove).join("");
  const defaults = [400, 403, 408, 500, 502, 503, 504]
    .map((status) => remove(`errorfile ${status}`))
    .join("");
  const proxy =
    "listen web\n  mode tcp\n  option tcplog\n  bind 127.0.0.1:80${V}\n  server a 127.0.0.1:1\n";
  box.merge(`global\n${global}defaults\n  timeout client \${V}s\n${defaults}${proxy}`);
  box.ask(`${DEBIAN}/usr/sbin/haproxy`, "-c", "-dW", "-f", "haproxy.cfg");
  expect(box.read("haproxy.cfg")).toMatch(
    /\tmode\thttp\n[^]*timeout client 42s\n +timeout server +50000\n/,
  );
});

test("configparser reads fail2ban's jail.conf", () => {
  const box = shipping(`${DEBIAN}/etc/fail2ban/jail.conf`, "jail.conf");
  const [before] = readWithConfigParser([box.read("jail.conf")]);
  expect(before.nsd.action_).toContain("\n");
  box.merge(
    `[sshd]\nmaxretry = \${V}\nlogpath = /a\n  /b\n[nsd]\naction_ = none\n[oracleims]\n${remove("logpath")}`,
  );
  Object.assign(before.sshd, { maxretry: "42", logpath: "/a\n/b" });
  before.nsd.action_ = "none";
  delete before.oracleims.logpath;
  expect(readWithConfigParser([box.read("jail.conf")])).toEqual([before]);
});

test("Java reads its logging.properties", () => {
  const home = execFileSync("sh", ["-c", 'dirname "$(readlink -f "$(command -v java)")"'])
    .toString()
    .trim();
  const box = shipping(`${home}/../conf/logging.properties`, "logging.properties");
  const shipped = box.bytes("logging.properties");
  box.merge(`.level = FINE\napp.limit = \${V}\n${remove("handlers")}`);
  const [before, after] = readWithJava(
    [shipped, box.bytes("logging.properties")].map((bytes) => [bytes, "bytes"]),
  );
  const { handlers, ...kept } = before;
  expect(handlers).toBeDefined();
  expect(after).toEqual({ ...kept, ".level": "FINE", "app.limit": "42" });
});
