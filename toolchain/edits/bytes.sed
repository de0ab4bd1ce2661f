# Buffer.indexOf for one byte calls memcmp at every position.
/^    if \(step == 2\) start \+= start % 2;$/a\
    if (nlen == 1) { const uint8_t *hit = memchr(b->data + start, *needle->data, len - start); return hit ? (double)(hit - b->data) : -1; }

# The byte to look for would go through fmod.
/^static uint32_t scr_bytes_to_u32\(double v\) \{$/a\
  if (fabs(v) < 0x1p63) return (uint32_t)(int64_t)v;

# Our strings hold bytes, as latin1, and where those are ASCII a conversion is a copy.
/^static void scr_bytes_oom\(void\) \{$/i\
static bool scr_bytes_are_ascii(const void *bytes, size_t size) {\
  uint64_t bits = 0, word;\
  size_t i = 0;\
  for (; i + 8 <= size; i += 8) memcpy(&word, (const char *)bytes + i, 8), bits |= word;\
  for (; i < size; i++) bits |= ((const uint8_t *)bytes)[i];\
  return !(bits & 0x8080808080808080);\
}\
#define SCR_IS_LATIN1(enc) (enc->len == 6 && enc->data[0] == 'l')
/^ScrStr \*scr_bytes_to_str\(const ScrBytes \*b, const ScrStr \*enc\) \{$/a\
  if (SCR_IS_LATIN1(enc) && scr_bytes_are_ascii(b->data, b->len)) return scr_str_new((const char *)b->data, b->len);
/^ScrBytes \*scr_bytes_from_str\(const ScrStr \*s, const ScrStr \*enc\) \{$/a\
  if (SCR_IS_LATIN1(enc) && scr_bytes_are_ascii(s->data, s->len)) return scr_bytes_from_data((const uint8_t *)s->data, s->len);

# Buffer.copy checks each of three offsets in a function that is mostly error messages.
/^double scr_bytes_copy_into\(/,/^\}/ s/^  if \(!scr_bytes_validate_off\("(\w+)", (\w+), /  if (!(\2 >= 0 \&\& \2 <= (double)src->len) \&\& !scr_bytes_validate_off("\1", \2, /
