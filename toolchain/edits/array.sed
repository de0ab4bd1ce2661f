# Reading an element goes through the cases of sparse arrays and named properties. Ours are dense.
/^#include "scr_runtime.h"$/a\
#define SCR_IS_DENSE(a, i) __builtin_expect(\\\
  i >= 0 && i < (double)(int64_t)(a->len < a->cap ? a->len : a->cap) && i == (double)(int64_t)i \\\
  && a->present[(int64_t)i] == SCR_ARR_VALUE, 1)
/^static uint64_t scr_arr_require_slot\(ScrArr \*a, double i\) \{$/a\
  if (SCR_IS_DENSE(a, i)) return a->data[(int64_t)i];
/^double scr_arr_state\(const ScrArr \*a, double i\) \{$/a\
  if (SCR_IS_DENSE(a, i)) return SCR_ARR_VALUE;
/^bool scr_arr_has\(const ScrArr \*a, double i\) \{$/a\
  if (SCR_IS_DENSE(a, i)) return true;
