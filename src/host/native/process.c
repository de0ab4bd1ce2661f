#include "syscalls.h"
#include <fcntl.h>
#include <grp.h>
#include <signal.h>
#include <sys/auxv.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>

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

int32_t sys_arguments(BYTES(out)) { return pack(arguments, out, out_size); }
int32_t sys_environment(BYTES(out)) { return pack(environ, out, out_size); }

int32_t sys_exec_name(BYTES(out)) {
  char *strings[] = {(char *)getauxval(AT_EXECFN), NULL};
  return pack(strings, out, out_size);
}

int32_t sys_pid(void) { return getpid(); }
uint32_t sys_uid(void) { return geteuid(); }
uint32_t sys_gid(void) { return getegid(); }
int32_t sys_parent_pid(void) { return getppid(); }
int32_t sys_kill(int32_t pid, int32_t number) { return result(kill(pid, number)); }
uint32_t sys_set_umask(uint32_t mask) { return umask(mask); }
bool sys_is_terminal(int32_t fd) { return isatty(fd); }
int32_t sys_set_gid(uint32_t gid) { return result(setgid(gid)); }
int32_t sys_set_uid(uint32_t uid) { return result(setuid(uid)); }

int32_t sys_set_groups(BYTES(ids)) {
  return result(setgroups(ids_size / sizeof(gid_t), (const gid_t *)ids));
}

int32_t sys_groups(BYTES(ids)) {
  return result(getgroups((int)(ids_size / sizeof(gid_t)), (gid_t *)ids));
}

bool sys_has_borrowed_ids(void) {
  return getauxval(AT_UID) != getauxval(AT_EUID) || getauxval(AT_GID) != getauxval(AT_EGID);
}

/* `sets` is the effective, permitted and inheritable words of capabilities 0 to 31, then the same
 * for 32 to 63. */
int32_t sys_capabilities(BYTES(sets), bool write) {
  uint32_t version_and_pid[] = {0x20080522, 0};
  return result(syscall(write ? SYS_capset : SYS_capget, version_and_pid, sets));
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

/* Other processes. */

/* A pipe that nobody writes to, since an image need not have /dev/null. */
static int empty_stdin(void) {
  int ends[2];
  close(STDIN_FILENO);
  return pipe(ends) < 0 ? -1 : close(ends[1]);
}

/* Its ends avoid the standard descriptors, of which some may be closed. */
static int private_pipe(int ends[2]) {
  if (pipe2(ends, O_CLOEXEC) < 0) return -1;
  for (int i = 0; i < 2; i++) {
    int low = ends[i];
    if (low > STDERR_FILENO) continue;
    ends[i] = fcntl(low, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(low);
  }
  return 0;
}

/* Waits until the child has closed its end, and returns the errno that it wrote there, or 0. */
static int await_child(int ends[2]) {
  int failure = 0;
  close(ends[1]);
  while (read(ends[0], &failure, sizeof failure) < 0 && errno == EINTR) continue;
  close(ends[0]);
  return failure;
}

/* Bit N of `defaults` or `ignored` gives signal N that action in the child. Returns the pid. */
int32_t sys_start(BYTES(path), BYTES(args), int32_t arg_count, BYTES(env), int32_t env_count,
                  uint32_t defaults, uint32_t ignored) {
  int ends[2];
  if (private_pipe(ends) < 0) return -errno;
  int32_t pid = result(fork());
  if (pid == 0) {
    setsid();
    /* Out of our group, it would outlive a SIGKILL that was meant for all of us. */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (int number = 1; number < 32; number++) {
      if (defaults >> number & 1) signal(number, SIG_DFL);
      if (ignored >> number & 1) signal(number, SIG_IGN);
    }
    int failure = empty_stdin() < 0 ? errno
                                    : -sys_exec(path, 0, args, 0, arg_count, env, 0, env_count);
    _exit(write(ends[1], &failure, sizeof failure) < 0 ? 126 : 127);
  }
  int failure = await_child(ends);
  if (failure == 0) return pid;
  while (waitpid(pid, NULL, 0) < 0 && errno == EINTR) continue;
  return -failure;
}

/* Returns the pid of a child that has ended, with its wait status in `status`, or 0. */
int32_t sys_reap(int32_t pid, BYTES(status)) { return result(waitpid(pid, (int *)status, WNOHANG)); }

/* Closes a descriptor that an exec would pass on. Ours are all close-on-exec. */
void sys_close_inherited(int32_t fd) {
  if (fcntl(fd, F_GETFD) == 0) close(fd);
}

/* A fork whose child has no exit signal, which hides it from the parent's wait(). qemu-user, for
 * one, has only the ordinary kind. The parent goes on once the child has left its session. */
int32_t sys_fork_hidden(void) {
  int ends[2];
  if (private_pipe(ends) < 0) return -errno;
  int32_t pid = result(syscall(SYS_clone, 0, 0, 0, 0, 0));
  if (pid < 0) pid = result(fork());
  if (pid != 0) {
    await_child(ends);
    return pid;
  }
  setsid();
  empty_stdin();
  close(ends[0]);
  close(ends[1]);
  return 0;
}

/* After a bare clone the C library still has the parent's thread id, so its own abort() would kill
 * the parent. */
void abort(void) {
  signal(SIGABRT, SIG_DFL);
  kill(getpid(), SIGABRT);
  _exit(128 + SIGABRT);
}
