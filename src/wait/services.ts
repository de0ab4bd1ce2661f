/** The schemes that `--wait` reaches over the network. All but http and https mean a TCP port. */
import { indexOfAny, parseDigits } from "../base/text.js";

export const NO_PORT = 0;

/** Text and not a table, which every start would have to build. */
const USUAL_PORTS =
  " tcp=0 http=80 https=443 postgres=5432 postgresql=5432 mysql=3306 mariadb=3306 redis=6379 rediss=6379 amqp=5672 amqps=5671 mongodb=27017 nats=4222 smtp=25 ldap=389 ldaps=636 ";

/** The scheme in what stands before `://`, such as `jdbc:mysql:replication` or `mysql+pymysql`, or "". */
export function serviceOf(prefix: string): string {
  const name = prefix.startsWith("jdbc:") ? prefix.slice("jdbc:".length) : prefix;
  const scheme = name.slice(0, indexOfAny(name, name === prefix ? "+" : "+:"));
  if (scheme !== prefix && (scheme === "tcp" || scheme.startsWith("http"))) return "";
  return USUAL_PORTS.includes(` ${scheme}=`) && !scheme.includes("=") ? scheme : "";
}

export function usualPort(scheme: string): number {
  return parseDigits(USUAL_PORTS.split(` ${scheme}=`)[1]!.split(" ")[0]!, 10);
}
