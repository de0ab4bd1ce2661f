#include "syscalls.h"
#include <netdb.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <sys/un.h>

/* Returns a socket that does not block, and on which only that peer's answers arrive. */
int32_t sys_send_datagram(BYTES(address), BYTES(port), BYTES(message)) {
  struct addrinfo *peer, hints = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV};
  if (getaddrinfo(address, port, &hints, &peer) != 0) return -EINVAL;
  int32_t fd = result(socket(peer->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (fd >= 0 && (connect(fd, peer->ai_addr, peer->ai_addrlen) < 0 ||
                  send(fd, message, message_size, 0) < 0)) {
    int32_t failure = -errno;
    close(fd);
    fd = failure;
  }
  freeaddrinfo(peer);
  return fd;
}

int32_t sys_receive(int32_t fd, BYTES(out)) { return result(recv(fd, out, out_size, 0)); }

/* Returns a socket that does not block. If the peer has already hung up, a read tells that. */
int32_t sys_dial_socket(BYTES(path), BYTES(request)) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (path_size > sizeof address.sun_path) return -ENAMETOOLONG;
  memcpy(address.sun_path, path, path_size);
  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (fd < 0) return -errno;
  int32_t outcome = result(connect(fd, (struct sockaddr *)&address, sizeof address));
  if (outcome < 0) close(fd);
  else if (request_size > 0) send(fd, request, request_size, MSG_NOSIGNAL);
  return outcome < 0 ? outcome : fd;
}

/* The seed of Mbed TLS: see toolchain/mbedtls-config.h. */
int mbedtls_hardware_poll(void *context __attribute__((unused)), unsigned char *out, size_t size,
                          size_t *filled) {
  ssize_t count = getrandom(out, size, 0);
  *filled = count < 0 ? 0 : (size_t)count;
  return count < 0 ? -1 : 0;
}
