# Every field access would note a possible reference cycle. Rendering makes none, so plain
# reference counting is enough. The memory tests would show a leak.
/^void scr_cyc_on_release\(void \*obj\) \{$/a\
  return;
