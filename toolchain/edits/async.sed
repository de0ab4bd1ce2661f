# An async function runs on a stack of its own, and one that overflowed would write on whatever is
# mapped below. Each gets as much room as Node's, above a gap that is wider than any frame. Both are
# address space only, and together too small to be given a huge page.
s/^#define SCR_FIBER_STACK \(256 \* 1024\)$/#define SCR_FIBER_STACK (1280 * 1024)/
s/^  if \(stack == MAP_FAILED\) scr_trap/  if (stack == MAP_FAILED || mprotect(stack, 256 * 1024, PROT_NONE) != 0) scr_trap/
