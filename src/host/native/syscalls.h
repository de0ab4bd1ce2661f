/* What the C files here share. They wrap the system calls that scriptc's runtime lacks, or offers
 * only for UTF-8 paths, and the TypeScript file of the same name declares each wrapper.
 *
 * A wrapper returns its result, or minus errno. A Uint8Array arrives as a pointer and a length; a
 * path carries its own closing NUL. */
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BYTES(name) char *name, size_t name##_size __attribute__((unused))

static inline int32_t result(long value) { return value < 0 ? -errno : (int32_t)value; }

/* The first `count` strings of `packed`, as execve takes them. The caller frees the array. */
static inline char **unpack(char *packed, int32_t count) {
  char **strings = calloc((size_t)count + 1, sizeof *strings);
  for (int32_t i = 0; strings && i < count; i++, packed += strlen(packed) + 1) strings[i] = packed;
  return strings;
}
