import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { freePort } from "../support/net.js";
import { isNative, refused, sandbox, until } from "../support/run.js";

const CONFIG = `daemon off;
pid nginx.pid;
error_log stderr;
events {}
http {
  access_log off;
  client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
  server {
    listen 127.0.0.1:\${PORT|port};
    location ~ ^/old/(.*)$ { return 301 $scheme://$host/$1; }
    location / { return 200 "\${GREETING} $host$uri $\${args}"; }
  }
}
`;

test("configures and becomes a real nginx", async () => {
  const port = await freePort();
  const box = sandbox({
    "conf/nginx.conf.tmpl": CONFIG,
    "app.env": `PORT=${port}\nGREETING='a & b/c'\n`,
  });
  const args = [
    "-e",
    "app.env",
    "conf",
    "--",
    "nginx",
    "-e",
    "stderr",
    "-p",
    box.dir,
    "-c",
    "conf/nginx.conf",
  ];

  const { child, ended } = box.start(args);
  await until(() => existsSync(`${box.dir}/nginx.pid`) && box.read("nginx.pid") !== "");
  // On Node 20 the command is a child, to which signals are forwarded.
  if (isNative) expect(box.read("nginx.pid")).toBe(`${child.pid}\n`);
  expect(await (await fetch(`http://127.0.0.1:${port}/page?q=1`)).text()).toBe(
    "a & b/c 127.0.0.1/page q=1",
  );
  child.kill("SIGQUIT");
  expect(await ended).toMatchObject({ status: 0 });

  const earlier = box.read("conf/nginx.conf");
  box.write("app.env", `PORT=${port}\n`);
  expect(refused(box.run(args))).toBe(
    "conf/nginx.conf.tmpl:11:30: error: undefined variable GREETING\n",
  );
  expect([box.read("conf/nginx.conf"), existsSync(`${box.dir}/nginx.pid`)]).toEqual([
    earlier,
    false,
  ]);
});
