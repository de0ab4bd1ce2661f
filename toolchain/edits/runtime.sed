# Edits to scr_runtime.h, which every unit and the program include.

# No cycle collector: it would put 32 bytes before most objects, and note a possible cycle at every
# release. Plain reference counting is enough, and the memory tests would show a leak.
s/^void \*scr_cyc_alloc\(.*/static inline void *scr_cyc_zeroed(size_t size) { void *obj = __builtin_calloc(1, size); if (!obj) scr_trap("scriptc: out of memory\\n"); return obj; }\n#define scr_cyc_alloc(size, trace, free_fn) scr_cyc_zeroed(size)/
s/^void scr_cyc_free\(.*/#define scr_cyc_free __builtin_free/
s/^void (scr_cyc_on_release|scr_cyc_on_dead)\(.*/#define \1(obj) ((void)0)/
s/^void (scr_collect_cycles|scr_cyc_collect_scheduled)\(void\);/static inline void \1(void) {}/
/^  scr_cyc_hdr\(obj\)->color = SCR_CYC_BLACK;$/d
