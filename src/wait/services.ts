/** The schemes that `--wait` reaches over the network. */
import { indexOfAny, parseDigits } from "../base/text.js";

export const NO_PORT = 0;

/** What a wait says once it is connected. With "tcp" it says nothing. */
export type Protocol = "tcp" | "http" | "https" | "postgres" | "redis";

/** Text and not a table, which every start would have to build. */
const USUAL_PORTS =
  " http=80 https=443 postgres=5432 postgresql=5432 pgsql=5432 postgis=5432 ecto=5432" +
  " mysql=3306 mysql2=3306 mariadb=3306 trilogy=3306 mssql=1433 sqlserver=1433" +
  " redis=6379 rediss=6379 valkey=6379 valkeys=6379 memcached=11211 mongodb=27017" +
  " amqp=5672 amqps=5671 mqtt=1883 mqtts=8883 nats=4222 smtp=25 smtps=465 ldap=389 ldaps=636 ";

/** The scheme in what stands before `://`, such as `jdbc:mysql:replication` or `mysql+pymysql`. */
export function serviceOf(prefix: string): string {
  const name = prefix.startsWith("jdbc:") ? prefix.slice("jdbc:".length) : prefix;
  const scheme = name.slice(0, indexOfAny(name, name === prefix ? "+" : "+:"));
  // Only a plain `http://` is asked for a page.
  return scheme !== prefix && scheme.startsWith("http") ? "tcp" : scheme;
}

export function usualPort(scheme: string): number {
  const at = USUAL_PORTS.indexOf(` ${scheme}=`);
  if (at < 0) return NO_PORT;
  const rest = USUAL_PORTS.slice(at + scheme.length + 2);
  return parseDigits(rest.slice(0, indexOfAny(rest, " ")), 10);
}

/** `rediss` is not asked, as it would take our plain text for a broken TLS handshake. */
export function protocolOf(scheme: string): Protocol {
  if (scheme === "http") return "http";
  if (scheme === "https") return "https";
  if (scheme === "redis" || scheme === "valkey") return "redis";
  return usualPort(scheme) === usualPort("postgres") ? "postgres" : "tcp";
}
