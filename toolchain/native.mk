# Links the C that scriptc emits for our TypeScript with scriptc's runtime, for one LANE.
#
# scriptc's own prebuilt runtime is amd64 only and leaves no room under the size limit,
# so every lane compiles the runtime from source, optimised for size where speed does not matter.
# The root Makefile calls this file with LANE, PROGRAM (the emitted C) and OUT.

.DELETE_ON_ERROR:

RUNTIME := toolchain/node_modules/@scriptc/runtime
VENDOR := $(RUNTIME)/vendor
OBJ := build/$(LANE)

ifeq ($(LANE),amd64)
CC := $(if $(filter x86_64,$(shell uname -m)),musl-gcc,toolchain/cross-musl-gcc x86_64)
else ifeq ($(LANE),arm64)
CC := $(if $(filter aarch64,$(shell uname -m)),musl-gcc,toolchain/cross-musl-gcc aarch64)
else ifeq ($(LANE),sanitized)
CC := gcc
else
$(error LANE must be amd64, arm64 or sanitized)
endif

HOT_UNITS := string array bytes map closure ffi object union exception
COLD_UNITS := number bytes_io error console lib path url json async crypto_async child copying \
	regex assert inspect zlib zlib_island dyn_handle dyn_invoke async_dyn loop_epoll net http \
	tls_ca tls island web inspect_island

HOST_SOURCES := $(sort $(wildcard src/host/native/*.c))

# __has_feature is clang's, and the runtime uses it unguarded.
CFLAGS := -std=gnu11 -ffunction-sections -fdata-sections -fno-math-errno -fno-strict-aliasing \
	-D_GNU_SOURCE -DNDEBUG -DSCR_DYNAMIC -DQUICKJS_NG_BUILD -D'__has_feature(x)=0' \
	-DMBEDTLS_USER_CONFIG_FILE='"$(CURDIR)/toolchain/mbedtls-config.h"' \
	-I$(OBJ)/runtime -I$(RUNTIME)/src -I$(VENDOR)/quickjs-ng -I$(VENDOR)/zlib -I$(VENDOR)/mbedtls/include
WRAPPERS := -Os

# HOT is for the runtime's inner loops and, with OURS after it, for the program, in which the
# functions marked @hot are optimised for speed.
ifeq ($(LANE),sanitized)
# The sanitizer needs its own allocator, and the dynamic linker.
HOST_SOURCES := $(filter-out %/allocator.c %/relro.c,$(HOST_SOURCES))
SANITIZE := -g -fsanitize=address,undefined -fno-sanitize-recover=all
HOT := -O1 -g -fsanitize=address -DSCR_ASAN_FIBERS
COLD := $(HOT)
VENDORED := -O1
LDFLAGS := $(SANITIZE) -Wl,--gc-sections -lm
STRIP := cp
else
COLD_UNITS += musl
SMALL := -fno-asynchronous-unwind-tables -fno-unwind-tables -fomit-frame-pointer \
	$(if $(filter amd64,$(LANE)),-malign-data=abi)
# _FORTIFY_SOURCE is left out, since musl's headers ignore it.
HARDENING := -fPIE -fstack-protector-strong -fstack-clash-protection
CFLAGS += -DSCR_MUSL -DNO_GZIP $(SMALL) $(HARDENING)
HOT := -O2 -flto -fno-trapping-math
OURS := -Os
COLD := -Os
VENDORED := -Os
# musl-gcc does not know -static-pie, so this spells it out. rcrt1.o relocates the executable.
STATIC_PIE := -pie -nostartfiles -l:rcrt1.o -Wl,-static,--no-dynamic-linker,-z,text
# Nothing has the new names, so the link fails if code needs what our allocator cannot do.
CFLAGS += $(foreach name,pthread_create aligned_alloc posix_memalign memalign,-D$(name)=no_$(name))
LDFLAGS := -O2 -flto=auto -w $(SMALL) $(HARDENING) $(STATIC_PIE) -ffunction-sections -Wl,-T,$(OBJ)/order.ld \
	-Wl,--gc-sections,-z,relro,-z,now,-z,noexecstack,-z,noseparate-code
STRIP := $(shell $(CC) -print-prog-name=objcopy) --strip-all
endif

HOST_OBJECTS := $(HOST_SOURCES:src/host/native/%.c=$(OBJ)/host/%.o)
HOT_OBJECTS := $(HOT_UNITS:%=$(OBJ)/scr_%.o)
COLD_OBJECTS := $(COLD_UNITS:%=$(OBJ)/scr_%.o)
VENDOR_SOURCES := $(patsubst %,$(VENDOR)/quickjs-ng/%.c,quickjs dtoa libregexp libunicode) \
	$(patsubst %,$(VENDOR)/zlib/%.c,adler32 compress crc32 deflate inffast inflate inftrees trees uncompr zutil) \
	$(sort $(wildcard $(VENDOR)/mbedtls/library/*.c))
VENDOR_OBJECTS := $(VENDOR_SOURCES:$(VENDOR)/%.c=$(OBJ)/%.o)
SETTINGS := toolchain/native.mk toolchain/mbedtls-config.h toolchain/package.json

$(OUT): $(OBJ)/with-symbols
	@mkdir -p $(@D)
	@$(STRIP) $< $@

# A profiler can name the functions of this one.
$(OBJ)/with-symbols: $(VENDOR_OBJECTS) $(OBJ)/program.o $(HOST_OBJECTS) $(HOT_OBJECTS) $(COLD_OBJECTS) \
		$(OBJ)/order.ld
	@$(CC) $(filter %.o,$^) $(LDFLAGS) -Wl,-Map=$(OBJ)/link.map -o $@

$(OBJ)/order.ld: $(PROGRAM) $(wildcard toolchain/order/*)
	@mkdir -p $(@D)
	@node toolchain/order/script.js $< toolchain/order/start.txt >$@

$(OBJ)/runtime.stamp: $(wildcard toolchain/patches toolchain/patches/*.patch) toolchain/package.json
	@rm -rf $(OBJ)/runtime && mkdir -p $(OBJ) && cp -r $(RUNTIME)/src $(OBJ)/runtime
	@for each in $(sort $(filter %.patch,$^)); do \
		patch --silent --force --fuzz=0 -p1 -d $(OBJ)/runtime <$$each || \
			{ echo "$$each does not fit scriptc's runtime" >&2; exit 1; }; \
	done
	@touch $@

# scriptc can emit C whose types disagree, which would corrupt memory, and -w would hide that.
TYPE_ERRORS := $(addprefix -Werror=,incompatible-pointer-types int-conversion implicit-function-declaration)

# src/host/native/process.c has the real main.
$(OBJ)/program.o: $(PROGRAM) $(OBJ)/runtime.stamp $(SETTINGS)
	@$(CC) -fsyntax-only $(TYPE_ERRORS) $(CFLAGS) $<
	@$(CC) -w $(CFLAGS) $(HOT) $(OURS) -Dmain=program_main -c $< -o $@

$(OBJ)/host/allocator.o: WRAPPERS := -O2 -fno-builtin
$(HOST_OBJECTS): $(OBJ)/host/%.o: src/host/native/%.c $(wildcard src/host/native/*.h) $(SETTINGS)
	@mkdir -p $(@D)
	@$(CC) -Wall -Wextra -Werror $(CFLAGS) $(WRAPPERS) $(SANITIZE) -c $< -o $@

$(HOT_OBJECTS): LEVEL := $(HOT)
$(COLD_OBJECTS): LEVEL := $(COLD)
$(HOT_OBJECTS) $(COLD_OBJECTS): $(OBJ)/scr_%.o: $(OBJ)/runtime.stamp $(SETTINGS)
	@$(CC) -w $(CFLAGS) $(LEVEL) -c $(OBJ)/runtime/scr_$*.c -o $@

$(VENDOR_OBJECTS): $(OBJ)/%.o: $(VENDOR)/%.c $(SETTINGS)
	@mkdir -p $(@D)
	@$(CC) -w $(CFLAGS) -funsigned-char $(VENDORED) -c $< -o $@
