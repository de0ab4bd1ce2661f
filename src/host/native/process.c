#include "syscalls.h"
#include <grp.h>
#include <signal.h>
#include <sys/auxv.h>
#include <sys/resource.h>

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
