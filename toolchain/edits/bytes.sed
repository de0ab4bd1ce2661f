# Buffer.indexOf for one byte calls memcmp at every position.
/^    if \(step == 2\) start \+= start % 2;$/a\
    if (nlen == 1) { const uint8_t *hit = memchr(b->data + start, *needle->data, len - start); return hit ? (double)(hit - b->data) : -1; }
