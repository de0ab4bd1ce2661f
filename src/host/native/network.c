#include "syscalls.h"
#include <netdb.h>
#include <sys/socket.h>
#include <sys/un.h>

/* Writes the numeric addresses that fit, each with a NUL, and returns their size. */
int32_t sys_resolve(BYTES(name), BYTES(out)) {
  struct addrinfo *list, hints = {.ai_socktype = SOCK_STREAM};
  size_t used = 0;
  if (getaddrinfo(name, NULL, &hints, &list) != 0) return 0;
  for (struct addrinfo *it = list; it; it = it->ai_next) {
    if (!getnameinfo(it->ai_addr, it->ai_addrlen, out + used, out_size - used, 0, 0, NI_NUMERICHOST))
      used += strlen(out + used) + 1;
  }
  freeaddrinfo(list);
  return (int32_t)used;
}

int32_t sys_probe_socket(BYTES(path)) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (path_size > sizeof address.sun_path) return -ENAMETOOLONG;
  memcpy(address.sun_path, path, path_size);
  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (fd < 0) return -errno;
  int32_t outcome = result(connect(fd, (struct sockaddr *)&address, sizeof address));
  close(fd);
  return outcome;
}
