#include "syscalls.h"
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>

static volatile sig_atomic_t holding, held, latest, woken, succeeds_on_terminate, followed_parent;

/* The kernel spares pid 1 a signal's default action, and qemu-user would wait for it for ever. */
static void on_stop(int number) {
  held = latest = number;
  if (holding) return;
  if (succeeds_on_terminate && number == SIGTERM) _exit(0);
  signal(number, SIG_DFL);
  if (getpid() != 1) kill(getpid(), number);
  _exit(128 + number);
}

static void check_parent(void) {
  if (followed_parent == 0 || getppid() == followed_parent) return;
  followed_parent = 0;
  on_stop(SIGTERM);
}

static void on_wake(int number __attribute__((unused))) {
  woken = true;
  check_parent();
}

/* `action` is 0 for the default, 1 to ignore, 2 to stop, 3 to end a pause. Returns 1 if the signal
 * was ignored. A stop has no SA_RESTART, so a held one still breaks a read or write that is blocked. */
int32_t sys_signal(int32_t number, int32_t action) {
  void (*const handlers[])(int) = {SIG_DFL, SIG_IGN, on_stop, on_wake};
  struct sigaction before, after = {.sa_handler = handlers[action],
                                    .sa_flags = action == 3 ? SA_RESTART : SA_NODEFER};
  return sigaction(number, &after, &before) < 0 ? -errno : before.sa_handler == SIG_IGN;
}

int32_t sys_held_signal(void) { return held; }
int32_t sys_take_signal(void) { return __atomic_exchange_n(&latest, 0, __ATOMIC_SEQ_CST); }
void sys_succeed_on_terminate(void) { succeeds_on_terminate = true; }

void sys_hold_signals(bool hold) {
  holding = hold;
  if (!hold && held) on_stop(held);
}

/* Signals are blocked between the test and the sleep, or one could come unseen in between. */
void sys_pause(int32_t milliseconds) {
  struct timespec time = {milliseconds / 1000, milliseconds % 1000 * 1000000L};
  sigset_t all, before, during;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &before);
  during = before;
  sigdelset(&during, SIGCHLD);
  if (!woken && !latest) ppoll(NULL, 0, &time, &during);
  woken = false;
  /* The kernel sends no signal from a parent that has become another user. */
  check_parent();
  sigprocmask(SIG_SETMASK, &before, NULL);
}

/* The signal also comes when only a thread of the parent ends, so it is no more than a cue to look. */
void sys_end_with_parent(int32_t pid) {
  followed_parent = pid;
  prctl(PR_SET_PDEATHSIG, SIGCHLD);
  check_parent();
}
