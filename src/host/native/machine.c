#include "syscalls.h"
#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <sched.h>
#include <sys/random.h>
#include <sys/sysinfo.h>

int32_t sys_host_name(BYTES(out)) { return result(gethostname(out, out_size)); }
int32_t sys_random(BYTES(out)) { return result(getrandom(out, out_size, 0)); }

int32_t sys_usable_cpus(void) {
  cpu_set_t mask[8]; /* 8,192 CPUs, the most that Linux can be built for */
  return sched_getaffinity(0, sizeof mask, mask) < 0 ? -errno : CPU_COUNT_S(sizeof mask, mask);
}

double sys_memory_size(void) {
  struct sysinfo info;
  return sysinfo(&info) < 0 ? -errno : (double)info.totalram * info.mem_unit;
}

/* Writes a name and an address, each with a NUL, for as many as fit, and returns their size. */
int32_t sys_interface_addresses(BYTES(out)) {
  struct ifaddrs *list;
  char *end = out;
  if (getifaddrs(&list) < 0) return -errno;
  for (struct ifaddrs *it = list; it; it = it->ifa_next) {
    int family = it->ifa_addr ? it->ifa_addr->sa_family : AF_UNSPEC;
    if (family != AF_INET && family != AF_INET6) continue;
    if ((it->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) != IFF_RUNNING) continue;
    if ((size_t)(end - out) + IFNAMSIZ + 1 + INET6_ADDRSTRLEN > out_size) break;
    void *address = family == AF_INET ? (void *)&((struct sockaddr_in *)it->ifa_addr)->sin_addr
                                      : (void *)&((struct sockaddr_in6 *)it->ifa_addr)->sin6_addr;
    end = stpcpy(end, it->ifa_name) + 1;
    end += strlen(inet_ntop(family, address, end, INET6_ADDRSTRLEN)) + 1;
  }
  freeifaddrs(list);
  return (int32_t)(end - out);
}
