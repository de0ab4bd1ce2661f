/* malloc and its kin, in place of musl's, which maps and unmaps pages for small blocks and took a
 * fifth of a start.
 *
 * A small block is cut from a chunk, and once freed waits in the list for its size. So memory stays
 * at its peak, and work that is repeated adds nothing. A large block is a mapping of its own. */
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* The word before a block holds its size, that word included. Sizes are multiples of ALIGNMENT, so
 * every block is aligned if the first of a chunk is. */
enum { HEADER = sizeof(size_t), ALIGNMENT = 16, LARGEST_SMALL = 256 << 10, CHUNK = 1 << 20 };
#define SIZE_OF(block) (((size_t *)(block))[-1])

static void *freed[64];
static char *unused, *chunk_end;

/* Locking starts with the second thread. The linker's --wrap sends pthread_create here. */

static bool is_threaded;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static void lock(void) {
  if (is_threaded) pthread_mutex_lock(&mutex);
}

static void unlock(void) {
  if (is_threaded) pthread_mutex_unlock(&mutex);
}

int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*start)(void *), void *argument) {
  /* A fork must not copy a lock whose holder is left behind. */
  if (!is_threaded) {
    if (pthread_atfork(lock, unlock, unlock) != 0) return EAGAIN;
    is_threaded = true;
  }
  return __real_pthread_create(thread, attributes, start, argument);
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

static char *map(size_t size) {
  return mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

static void *block_of_mapping(char *mapping, size_t size) {
  if (mapping == MAP_FAILED) return NULL;
  SIZE_OF(mapping + ALIGNMENT) = size;
  return mapping + ALIGNMENT;
}

/* Too large a request stays too large, for mmap to refuse. */
static size_t mapping_size(size_t wanted) {
  return wanted > PTRDIFF_MAX ? PTRDIFF_MAX : rounded(wanted + ALIGNMENT);
}

static inline bool is_small(size_t wanted) { return wanted <= LARGEST_SMALL - HEADER; }

static void *cut(size_t size) {
  if ((size_t)(chunk_end - unused) < size) {
    char *chunk = map(CHUNK);
    if (chunk == MAP_FAILED) return NULL;
    unused = chunk + ALIGNMENT;
    chunk_end = chunk + CHUNK;
  }
  char *block = unused;
  unused += size;
  SIZE_OF(block) = size;
  return block;
}

/* Fresh memory is zero already, and costs nothing until it is touched. */
static inline void *allocate(size_t wanted, bool is_zeroed) {
  if (!is_small(wanted)) return block_of_mapping(map(mapping_size(wanted)), mapping_size(wanted));
  size_t size = rounded(wanted + HEADER);
  void **list = list_for(size);
  lock();
  void **used = *list, *block = used ? used : cut(size);
  if (used) *list = *used;
  unlock();
  return used && is_zeroed ? memset(block, 0, wanted) : block;
}

void *malloc(size_t wanted) { return allocate(wanted, false); }

void *calloc(size_t count, size_t each) {
  size_t wanted;
  return allocate(__builtin_mul_overflow(count, each, &wanted) ? SIZE_MAX : wanted, true);
}

/* musl's own would take our blocks for its. Nothing asks for more than ALIGNMENT. */
void *aligned_alloc(size_t alignment, size_t wanted) {
  return malloc(alignment <= ALIGNMENT ? wanted : SIZE_MAX);
}

void free(void *block) {
  if (!block) return;
  size_t size = SIZE_OF(block);
  if (size > LARGEST_SMALL) {
    munmap((char *)block - ALIGNMENT, size);
    return;
  }
  void **list = list_for(size);
  lock();
  *(void **)block = *list;
  *list = block;
  unlock();
}

size_t malloc_usable_size(void *block) {
  if (!block) return 0;
  return SIZE_OF(block) - (SIZE_OF(block) > LARGEST_SMALL ? ALIGNMENT : HEADER);
}

void *realloc(void *block, size_t wanted) {
  if (!block) return malloc(wanted);
  size_t size = SIZE_OF(block), usable = malloc_usable_size(block);
  if (wanted <= usable && wanted >= usable / 2) return block;
  if (size > LARGEST_SMALL && !is_small(wanted)) {
    size_t resized = mapping_size(wanted);
    return block_of_mapping(mremap((char *)block - ALIGNMENT, size, resized, MREMAP_MAYMOVE), resized);
  }
  void *moved = malloc(wanted);
  if (!moved) return NULL;
  memcpy(moved, block, wanted < usable ? wanted : usable);
  free(block);
  return moved;
}
