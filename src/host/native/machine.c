#include "syscalls.h"

int32_t sys_host_name(BYTES(out)) { return result(gethostname(out, out_size)); }
