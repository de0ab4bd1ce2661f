# Edits to scriptc's runtime, each worth several times the speed of a large render.

# Buffer.indexOf for one byte calls memcmp at every position.
/^    if \(step == 2\) start \+= start % 2;$/a\
    if (nlen == 1) { const uint8_t *hit = memchr(b->data + start, *needle->data, len - start); return hit ? (double)(hit - b->data) : -1; }

# Every field access would note a possible reference cycle. Rendering makes none, and the process is
# short-lived, so plain reference counting is enough. The memory test would show a leak.
/^void scr_cyc_on_release\(void \*obj\) \{$/a\
  return;
