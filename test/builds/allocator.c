/* Exercises the allocator. The first argument names a check, or a mistake to make. */
#include <assert.h>
#include <errno.h>
#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static long resident_kib(void) {
  long pages;
  FILE *file = fopen("/proc/self/statm", "r");
  assert(fscanf(file, "%*d %ld", &pages) == 1);
  fclose(file);
  return pages * (getpagesize() >> 10);
}

static void expect_filled(unsigned char *block, size_t size, unsigned char byte) {
  for (size_t i = 0; i < size; i += 1 + i / 16) assert(block[i] == byte);
  assert(size == 0 || block[size - 1] == byte);
}

/* Random requests, the same each time. Each block holds its own byte, so an overlap shows. */
static void churn(void) {
  unsigned state = 0;
  unsigned char *blocks[200] = {0};
  size_t sizes[200] = {0};
  for (int step = 0; step < 100000; step++) {
    int i = rand_r(&state) % 200, bits = rand_r(&state) % (step % 50 ? 9 : 20);
    size_t size = rand_r(&state) % (1 << bits);
    expect_filled(blocks[i], sizes[i], i);
    if (rand_r(&state) % 2) {
      blocks[i] = realloc(blocks[i], size);
      expect_filled(blocks[i], size < sizes[i] ? size : sizes[i], i);
    } else {
      free(blocks[i]);
      blocks[i] = calloc(size, 1);
      expect_filled(blocks[i], size, 0);
    }
    assert(blocks[i] && (uintptr_t)blocks[i] % 16 == 0);
    sizes[i] = malloc_usable_size(blocks[i]);
    assert(sizes[i] >= size);
    memset(blocks[i], i, sizes[i]);
  }
  for (int i = 0; i < 200; i++) free(blocks[i]);
}

static void sizes(void) {
  for (size_t size = 0; size < 140000; size++) {
    void *block = malloc(size);
    assert(malloc_usable_size(block) >= size && malloc_usable_size(block) <= size * 5 / 4 + 32);
    free(block);
  }
}

static void large(void) {
  long before = resident_kib();
  char *block = memset(malloc(32 << 20), 1, 32 << 20);
  assert(resident_kib() > before + 30000);
  block = realloc(block, 4 << 20);
  assert(resident_kib() < before + 6000);
  free(block);
  assert(resident_kib() < before + 1000);
}

static void flat(void) {
  churn();
  long before = resident_kib();
  for (int pass = 0; pass < 10; pass++) churn();
  assert(resident_kib() < before + 1000);
}

static void refusal(void) {
  char *small = strdup("kept"), *big = strcpy(malloc(1 << 20), "kept");
  for (volatile size_t size = SIZE_MAX; size > SIZE_MAX >> 4; size >>= 1) {
    errno = 0;
    assert(!malloc(size) && errno == ENOMEM);
    assert(!calloc(size / 2 + 2, 2) && !realloc(small, size) && !realloc(big, size));
  }
  assert(strcmp(small, "kept") == 0 && strcmp(big, "kept") == 0);
}

/* Prints what a free block holds, with the addresses taken out. */
static void print_secret(void) {
  char *first = malloc(24), *second = malloc(24);
  free(first);
  free(second);
  uintptr_t link = *(volatile uintptr_t *)second;
  assert(link != (uintptr_t)first);
  printf("%lx", link ^ (uintptr_t)first ^ (uintptr_t)second);
}

/* Each of these must stop the process. `at` is a byte of the header. */
static void make_mistake(const char *name, size_t size, int at) {
  char *volatile block = malloc(size), *volatile other = malloc(size);
  if (strcmp(name, "free-twice") == 0) free(block), free(other), free(block);
  if (strcmp(name, "resize-freed") == 0) free(block), block = realloc(block, size);
  if (strcmp(name, "free-inside") == 0) free(block + 32);
  if (strcmp(name, "damage") == 0) block[at] ^= 1, free(block);
  if (strcmp(name, "damage-freed") == 0) free(block), block[at] ^= 1, block = malloc(size);
  if (strcmp(name, "copy-header") == 0) memcpy(block - 8, other - 8, 8), free(block);
  if (strcmp(name, "overflow") == 0) {
    memset(block, 'x', other - block - 7);
    free(other);
  }
  /* Even a link that is masked rightly cannot lead to a block in use. */
  if (strcmp(name, "redirect") == 0) {
    char *used = malloc(size);
    free(other), free(block);
    *(uintptr_t *)block ^= (uintptr_t)other ^ (uintptr_t)used;
    block = malloc(size), block = malloc(size);
  }
}

int main(int argc, char **argv) {
  if (argc == 4) make_mistake(argv[1], atoi(argv[2]), atoi(argv[3]));
  else if (strcmp(argv[1], "churn") == 0) churn();
  else if (strcmp(argv[1], "sizes") == 0) sizes();
  else if (strcmp(argv[1], "large") == 0) large();
  else if (strcmp(argv[1], "flat") == 0) flat();
  else if (strcmp(argv[1], "refusal") == 0) refusal();
  else if (strcmp(argv[1], "secret") == 0) print_secret();
  else abort();
}
