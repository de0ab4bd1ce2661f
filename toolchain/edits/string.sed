# Strings are UTF-8 and indexed as UTF-16, through a cache of four that each new string disturbs.
# Nearly all of ours are short and ASCII, which is quicker to see, and to remember in a small table.
/^static void scr_sidx_clear\(ScrSidx \*e\) \{$/i\
static const ScrStr *scr_ascii_seen[32];\
#define SCR_ASCII_SEEN(s) scr_ascii_seen[(uintptr_t)(s) >> 4 & 31]\
static __attribute__((noinline)) bool scr_ascii_scan(const ScrStr *s) {\
  if (s->len > 256) return false;\
  uint64_t bits = 0, word;\
  size_t i = 0;\
  for (; i + 8 <= s->len; i += 8) memcpy(&word, s->data + i, 8), bits |= word;\
  for (; i < s->len; i++) bits |= (unsigned char)s->data[i];\
  if (bits & 0x8080808080808080) return false;\
  SCR_ASCII_SEEN(s) = s;\
  return true;\
}\
#define scr_is_ascii(s) __builtin_expect(SCR_ASCII_SEEN(s) == (s) || scr_ascii_scan(s), 1)
/^static void scr_sidx_purge\(const ScrStr \*s\) \{$/a\
  if (SCR_ASCII_SEEN(s) == s) SCR_ASCII_SEEN(s) = NULL;
/^static void scr_sidx_concat_append\(const ScrStr \*s, size_t oldlen\) \{$/a\
  if (SCR_ASCII_SEEN(s) == s) SCR_ASCII_SEEN(s) = NULL;
/^double scr_str_utf16_len\(ScrStr \*s\) \{$/a\
  if (scr_is_ascii(s)) return (double)(int64_t)s->len;
/^double scr_str_char_code_at\(ScrStr \*s, double i\) \{$/a\
  if (i >= 0 && i < (double)(int64_t)s->len && scr_is_ascii(s)) return s->data[(int64_t)i];

# The other methods get an entry that says only that. None holds more than two at once.
/^static ScrSidx \*scr_sidx\(const ScrStr \*s\) \{$/a\
  static ScrSidx ascii[2];\
  static bool turn;\
  if (scr_is_ascii(s)) return ascii[turn = !turn].u16len = s->len, &ascii[turn];

# musl's memcmp is a call, and most strings of one length differ in their first byte.
s/^(  return a == b \|\| \(a->len == b->len) && (memcmp.*)/\1 \&\& a->data[0] == b->data[0] \&\& \2/
