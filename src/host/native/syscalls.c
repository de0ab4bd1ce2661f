/* The system calls that scriptc's runtime lacks, or offers only for UTF-8 paths.
 *
 * Each wrapper returns its result, or minus errno. A Uint8Array arrives as a pointer and a length;
 * a path carries its own closing NUL. syscalls.ts declares them all for TypeScript. */
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <netdb.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

#define BYTES(name) char *name, size_t name##_size __attribute__((unused))

static int32_t result(long value) { return value < 0 ? -errno : (int32_t)value; }

/* Start-up. The build renames the generated main, so that the arguments' own bytes can be kept. */

int program_main(int argc, char **argv);
static char **arguments;

int main(int argc, char **argv) {
  arguments = argv;
  return program_main(argc, argv);
}

/* Copies the strings that fit, each with its NUL, and returns the size that all of them need. */
static int32_t pack(char *const *strings, char *out, size_t room) {
  size_t used = 0;
  for (; *strings; strings++) {
    size_t size = strlen(*strings) + 1;
    if (used + size <= room) memcpy(out + used, *strings, size);
    used += size;
  }
  return (int32_t)used;
}

static char **unpack(char *packed, int32_t count) {
  char **strings = calloc((size_t)count + 1, sizeof *strings);
  for (int32_t i = 0; strings && i < count; i++, packed += strlen(packed) + 1) strings[i] = packed;
  return strings;
}

int32_t sys_arguments(BYTES(out)) { return pack(arguments, out, out_size); }
int32_t sys_environment(BYTES(out)) { return pack(environ, out, out_size); }

int32_t sys_exec_name(BYTES(out)) {
  char *strings[] = {(char *)getauxval(AT_EXECFN), NULL};
  return pack(strings, out, out_size);
}

/* Files */

/* If we were started with stdout closed, a new descriptor would take its place. */
static int32_t open_above_stdio(const char *path, int flags, mode_t mode) {
  int32_t fd = result(syscall(SYS_openat, AT_FDCWD, path, flags | O_CLOEXEC | O_NOCTTY, mode));
  if (fd < 0 || fd > STDERR_FILENO) return fd;
  int32_t moved = result(fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
  close(fd);
  return moved;
}

int32_t sys_open_to_read(BYTES(path)) { return open_above_stdio(path, O_RDONLY, 0); }
int32_t sys_open_to_write(BYTES(path)) { return open_above_stdio(path, O_WRONLY, 0); }
int32_t sys_open_directory(BYTES(path)) { return open_above_stdio(path, O_DIRECTORY, 0); }

int32_t sys_create(BYTES(path), int32_t mode) {
  return open_above_stdio(path, O_WRONLY | O_CREAT | O_EXCL, (mode_t)mode);
}

static struct stat last_stat;

int32_t sys_stat(BYTES(path)) { return result(stat(path, &last_stat)); }
int32_t sys_lstat(BYTES(path)) { return result(lstat(path, &last_stat)); }
int32_t sys_fstat(int32_t fd) { return result(fstat(fd, &last_stat)); }
double sys_stat_mode(void) { return last_stat.st_mode; }
double sys_stat_uid(void) { return last_stat.st_uid; }
double sys_stat_gid(void) { return last_stat.st_gid; }
double sys_stat_size(void) { return (double)last_stat.st_size; }

int32_t sys_entries(int32_t fd, BYTES(out)) {
  return result(syscall(SYS_getdents64, fd, out, out_size));
}

int32_t sys_read_link(BYTES(path), BYTES(out)) { return result(readlink(path, out, out_size)); }

/* `out` holds PATH_MAX bytes. */
int32_t sys_real_path(BYTES(path), BYTES(out)) {
  return realpath(path, out) ? (int32_t)strlen(out) : -errno;
}

int32_t sys_read(int32_t fd, BYTES(out), double position) {
  return result(position < 0 ? read(fd, out, out_size) : pread(fd, out, out_size, (off_t)position));
}

int32_t sys_poll(int32_t fd, bool to_write) {
  return result(poll(&(struct pollfd){fd, to_write ? POLLOUT : POLLIN, 0}, 1, -1));
}

int32_t sys_access(BYTES(path), int32_t mode) { return result(access(path, mode)); }
int32_t sys_write(int32_t fd, BYTES(bytes)) { return result(write(fd, bytes, bytes_size)); }
int32_t sys_truncate(int32_t fd, double size) { return result(ftruncate(fd, (off_t)size)); }
int32_t sys_chmod(int32_t fd, int32_t mode) { return result(fchmod(fd, (mode_t)mode)); }
int32_t sys_chown(int32_t fd, uint32_t uid, uint32_t gid) { return result(fchown(fd, uid, gid)); }
int32_t sys_sync(int32_t fd) { return result(fsync(fd)); }
int32_t sys_close(int32_t fd) { return result(close(fd)); }
int32_t sys_rename(BYTES(from), BYTES(to)) { return result(rename(from, to)); }
int32_t sys_unlink(BYTES(path)) { return result(unlink(path)); }
int32_t sys_make_directory(BYTES(path)) { return result(mkdir(path, 0777)); }
int32_t sys_remove_directory(BYTES(path)) { return result(rmdir(path)); }

int32_t sys_lock(int32_t fd, bool exclusive) {
  return result(flock(fd, LOCK_NB | (exclusive ? LOCK_EX : LOCK_SH)));
}

/* The process */

int32_t sys_pid(void) { return getpid(); }
uint32_t sys_uid(void) { return geteuid(); }
uint32_t sys_gid(void) { return getegid(); }
int32_t sys_probe_process(int32_t pid) { return result(kill(pid, 0)); }
bool sys_is_terminal(int32_t fd) { return isatty(fd); }
int32_t sys_set_gid(uint32_t gid) { return result(setgid(gid)); }
int32_t sys_set_uid(uint32_t uid) { return result(setuid(uid)); }

int32_t sys_set_groups(BYTES(ids)) {
  return result(setgroups(ids_size / sizeof(gid_t), (const gid_t *)ids));
}

double sys_stack_limit(void) {
  struct rlimit limit;
  return getrlimit(RLIMIT_STACK, &limit) < 0 ? -errno : (double)limit.rlim_cur;
}

int32_t sys_exec(BYTES(path), BYTES(args), int32_t arg_count, BYTES(env), int32_t env_count) {
  char **argv = unpack(args, arg_count), **envp = unpack(env, env_count);
  int32_t failure = argv && envp ? result(execve(path, argv, envp)) : -ENOMEM;
  free(argv);
  free(envp);
  return failure;
}

/* Signals */

static volatile sig_atomic_t holding, held;

/* The kernel spares pid 1 a signal's default action, so raise() can return. */
static void on_stop(int number) {
  held = number;
  if (holding) return;
  signal(number, SIG_DFL);
  raise(number);
  _exit(128 + number);
}

/* `action` is 0 for the default, 1 to ignore, 2 to stop. Returns 1 if the signal was ignored.
 * There is no SA_RESTART, so a held signal still breaks a read or write that is blocked. */
int32_t sys_signal(int32_t number, int32_t action) {
  void (*const handlers[])(int) = {SIG_DFL, SIG_IGN, on_stop};
  struct sigaction before, after = {.sa_handler = handlers[action], .sa_flags = SA_NODEFER};
  return sigaction(number, &after, &before) < 0 ? -errno : before.sa_handler == SIG_IGN;
}

int32_t sys_held_signal(void) { return held; }

void sys_hold_signals(bool hold) {
  holding = hold;
  if (!hold && held) on_stop(held);
}

/* The network */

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
