#include "syscalls.h"
#include <signal.h>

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
