/* Makes the tables of addresses read-only once start-up has filled them in. That is the dynamic
 * linker's job, and musl's start-up for a static executable leaves it undone. */
#include <link.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/mman.h>

extern const ElfW(Ehdr) __ehdr_start __attribute__((visibility("hidden")));

__attribute__((constructor)) static void protect_relocations(void) {
  uintptr_t base = (uintptr_t)&__ehdr_start, page_mask = -getauxval(AT_PAGESZ);
  const ElfW(Phdr) *segment = (const void *)(base + __ehdr_start.e_phoff);
  for (int left = __ehdr_start.e_phnum; left > 0; left--, segment++) {
    if (segment->p_type != PT_GNU_RELRO) continue;
    uintptr_t start = (base + segment->p_vaddr) & page_mask;
    uintptr_t end = (base + segment->p_vaddr + segment->p_memsz) & page_mask;
    if (mprotect((void *)start, end - start, PROT_READ) != 0) abort();
  }
}
