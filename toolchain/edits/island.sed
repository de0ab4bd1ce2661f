# The engine may use half of an async function's stack (see async.sed). The yaml package takes over
# 4 KB for each level of nesting.
s/^#define SCR_ISLAND_STACK_BUDGET \(128 \* 1024\)$/#define SCR_ISLAND_STACK_BUDGET (512 * 1024)/
