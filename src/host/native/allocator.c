/* malloc and its kin, in place of musl's, which maps and unmaps pages for small blocks and took a
 * fifth of a start.
 *
 * A small block is cut from a chunk, and once freed waits in the list for its size. So memory stays
 * at its peak, and work that is repeated adds nothing. A large block is a mapping of its own.
 *
 * There is one thread, and no stricter alignment than ALIGNMENT. toolchain/native.mk makes the link
 * fail if anything asks for more. */
#include <errno.h>
#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

/* A block's size includes the word before it, its header. Sizes are multiples of ALIGNMENT, so
 * every block is aligned if the first of a chunk is. */
enum { HEADER = sizeof(size_t), ALIGNMENT = 16, LARGEST_SMALL = 256 << 10, CHUNK = 1 << 20 };
#define HEADER_OF(block) (((uintptr_t *)(block))[-1])

static void *freed[64];
static char *unused, *chunk_end;

/* Checks */

static uintptr_t secret;

/* The kernel gives each process 16 random bytes, of which the stack protector has the first 8. */
static void choose_secret(void) { memcpy(&secret, (char *)getauxval(AT_RANDOM) + 8, sizeof secret); }

/* Headers and the links of the lists are stored masked by this, so neither can be forged or moved. */
static inline uintptr_t mask(void *block) { return secret ^ (uintptr_t)block; }

/* A size is spread over its whole header, so that a change to any byte gives an impossible size.
 * The product of these two is 1. A freed block's header is inverted. */
static const uintptr_t SPREAD = 0x9e3779b97f4a7c15, GATHER = 0xf1de83e19937733d;

static inline uintptr_t header_for(void *block, size_t size) { return size * SPREAD ^ mask(block); }
static inline size_t size_in(uintptr_t header, void *block) { return (header ^ mask(block)) * GATHER; }

__attribute__((cold, noreturn)) static void stop(void) {
  static const char message[] = "tmplexec: internal error: memory was freed twice, or overwritten\n";
  (void)!write(STDERR_FILENO, message, sizeof message - 1);
  abort();
}

/* A large block starts ALIGNMENT into a page, and no small one does. */
static inline bool is_mapping(void *block) { return (uintptr_t)block % 4096 == ALIGNMENT; }

/* A large block that was freed has no header left to read, so the kernel is asked first. The word
 * before its header holds its size again. */
static size_t checked_mapping_size(void *block) {
  size_t *mapping = (size_t *)((char *)block - ALIGNMENT);
  if (msync(mapping, 1, MS_ASYNC) != 0 && errno == ENOMEM) stop();
  if (HEADER_OF(block) != header_for(block, *mapping)) stop();
  return *mapping;
}

/* The size of a block that is in use. */
static inline size_t checked_size(void *block) {
  if (is_mapping(block)) return checked_mapping_size(block);
  size_t size = size_in(HEADER_OF(block), block);
  if (size - 1 >= LARGEST_SMALL) stop();
  return size;
}

/* Sizes go up by ALIGNMENT as far as 256, and from there by four steps to each doubling. */

static inline int step_bits(size_t size) {
  return size <= 256 ? 4 : 61 - __builtin_clzl(size - 1);
}

static inline size_t rounded(size_t size) {
  return ((size - 1) | (((size_t)1 << step_bits(size)) - 1)) + 1;
}

static inline void **list_for(size_t size) {
  int bits = step_bits(size);
  return &freed[size <= 256 ? size >> bits : (size_t)(4 * bits - 12) + (size >> bits)];
}

static inline bool is_small(size_t wanted) { return wanted <= LARGEST_SMALL - HEADER; }

/* Too large a request stays too large, for mmap to refuse. */
static size_t mapping_size(size_t wanted) {
  return wanted > PTRDIFF_MAX ? PTRDIFF_MAX : rounded(wanted + ALIGNMENT);
}

/* Fresh memory, which is zero already, and costs nothing until it is touched */

static char *map(size_t size) {
  if (!secret) choose_secret();
  return mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

static void *block_of_mapping(char *mapping, size_t size) {
  if (mapping == MAP_FAILED) return NULL;
  char *block = mapping + ALIGNMENT;
  *(size_t *)mapping = size;
  HEADER_OF(block) = header_for(block, size);
  return block;
}

__attribute__((noinline)) static void *map_block(size_t size) {
  return block_of_mapping(map(size), size);
}

__attribute__((noinline)) static void *cut(size_t size) {
  if ((size_t)(chunk_end - unused) < size + ALIGNMENT) {
    char *chunk = map(CHUNK);
    if (chunk == MAP_FAILED) return NULL;
    unused = chunk + ALIGNMENT;
    chunk_end = chunk + CHUNK;
  }
  char *block = is_mapping(unused) ? unused + ALIGNMENT : unused;
  unused = block + size;
  HEADER_OF(block) = header_for(block, size);
  return block;
}

/* The C library's functions */

static inline void *allocate(size_t wanted, bool is_zeroed) {
  if (!is_small(wanted)) return map_block(mapping_size(wanted));
  size_t size = rounded(wanted + HEADER);
  void **list = list_for(size), *block = *list;
  if (!block) return cut(size);
  HEADER_OF(block) = ~HEADER_OF(block);
  if (HEADER_OF(block) != header_for(block, size)) stop();
  *list = (void *)(*(uintptr_t *)block ^ mask(block));
  return is_zeroed ? memset(block, 0, wanted) : block;
}

void *malloc(size_t wanted) { return allocate(wanted, false); }

void *calloc(size_t count, size_t each) {
  size_t wanted;
  return allocate(__builtin_mul_overflow(count, each, &wanted) ? SIZE_MAX : wanted, true);
}

__attribute__((noinline)) static void unmap_block(void *block) {
  munmap((char *)block - ALIGNMENT, checked_mapping_size(block));
}

void free(void *block) {
  if (!block) return;
  if (is_mapping(block)) return unmap_block(block);
  void **list = list_for(checked_size(block));
  HEADER_OF(block) = ~HEADER_OF(block);
  *(uintptr_t *)block = (uintptr_t)*list ^ mask(block);
  *list = block;
}

size_t malloc_usable_size(void *block) {
  return block ? checked_size(block) - (is_mapping(block) ? ALIGNMENT : HEADER) : 0;
}

void *realloc(void *block, size_t wanted) {
  if (!block) return malloc(wanted);
  size_t usable = malloc_usable_size(block);
  if (wanted <= usable && wanted >= usable / 2) return block;
  if (is_mapping(block) && !is_small(wanted)) {
    size_t size = mapping_size(wanted);
    char *mapping = mremap((char *)block - ALIGNMENT, usable + ALIGNMENT, size, MREMAP_MAYMOVE);
    return block_of_mapping(mapping, size);
  }
  void *moved = malloc(wanted);
  if (!moved) return NULL;
  memcpy(moved, block, wanted < usable ? wanted : usable);
  free(block);
  return moved;
}
