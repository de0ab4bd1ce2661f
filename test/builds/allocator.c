/* Exercises the allocator. The argument names the check, which aborts if it fails. */
#include <assert.h>
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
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

/* Random requests, the same for one seed. Each block holds its own byte, so an overlap shows. */
static void *churn(void *seed) {
  unsigned state = (uintptr_t)seed;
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
  return NULL;
}

static void sizes(void) {
  for (size_t size = 0; size < 140000; size++) {
    void *block = malloc(size);
    assert(malloc_usable_size(block) >= size && malloc_usable_size(block) <= size * 5 / 4 + 32);
    free(block);
  }
}

static void threads(void) {
  pthread_t others[3];
  for (uintptr_t i = 0; i < 3; i++) assert(pthread_create(others + i, NULL, churn, (void *)i) == 0);
  churn((void *)3);
  for (int i = 0; i < 3; i++) pthread_join(others[i], NULL);
}

static void *spin(void *nothing) {
  for (;;) free(malloc(24));
  return nothing;
}

static void forks(void) {
  pthread_t other;
  assert(pthread_create(&other, NULL, spin, NULL) == 0);
  for (int i = 0, status; i < 200; i++) {
    if (fork() == 0) {
      alarm(20);
      _exit(malloc(24) == NULL);
    }
    assert(wait(&status) > 0 && status == 0);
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
  churn(NULL);
  long before = resident_kib();
  for (int pass = 0; pass < 10; pass++) churn(NULL);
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

int main(int argc, char **argv) {
  assert(argc == 2);
  if (strcmp(argv[1], "churn") == 0) churn(NULL);
  else if (strcmp(argv[1], "sizes") == 0) sizes();
  else if (strcmp(argv[1], "threads") == 0) threads();
  else if (strcmp(argv[1], "forks") == 0) forks();
  else if (strcmp(argv[1], "large") == 0) large();
  else if (strcmp(argv[1], "flat") == 0) flat();
  else if (strcmp(argv[1], "refusal") == 0) refusal();
  else abort();
}
