# Each target installs what it needs. docs/development.md describes them.

MAKEFLAGS += --no-print-directory
.DELETE_ON_ERROR:
.NOTPARALLEL:
.PHONY: build demo lint lint-workflows format test test-containers test-arm64 test-sanitized fuzz \
	bench pkg image notices release check-release release-image clean test-tools test-cluster \
	start-order

HOST_LANE := $(if $(filter aarch64 arm64,$(shell uname -m)),arm64,amd64)
SOURCES := $(shell find src -name '*.ts') package.json
NATIVE_INPUTS := build/program.c $(wildcard src/host/native/*.[ch]) toolchain/native.mk \
	toolchain/mbedtls-config.h $(wildcard toolchain/patches/*.patch toolchain/order/*)
NEED := scripts/need
TOOLCHAIN := toolchain/pinned
COMPILER := toolchain/node_modules/@scriptc/compiler
ENGINE ?= $(shell docker info >/dev/null 2>&1 && echo docker || echo podman)
VITEST := npx vitest run
EXECUTABLES := dist/tmplexec-linux-amd64 dist/tmplexec-linux-arm64
MANUALS := dist/tmplexec.1 dist/tmplexec.bash dist/tmplexec.zsh

build: dist/tmplexec

demo: dist/tmplexec
	cd examples/quickstart && ../../dist/tmplexec --strict -e app.env conf:../../build/demo -- cat ../../build/demo/app.conf

lint: build/packages.stamp
	npx eslint .
	npx prettier --check --log-level warn .
	npx tsc --noEmit

lint-workflows: build/actionlint.stamp
	PATH="$(CURDIR)/build/actionlint/bin:$$PATH" actionlint

format: build/packages.stamp
	npx prettier --write --log-level warn .

test: lint test-tools dist/tmplexec lib/cli.js dist/tmplexec-node $(MANUALS) \
		dist/tmplexec-linux-$(HOST_LANE).cdx.json build/debian.stamp
	$(VITEST) --project unit --project native --project node --project builds \
		--reporter default --reporter ./test/support/skip-summary.js

test-arm64: test-tools dist/tmplexec-linux-arm64
	@$(NEED) qemu-aarch64-static=qemu-user-static
	$(VITEST) --project arm64

test-sanitized: test-tools build/tmplexec-sanitized
	$(VITEST) --project sanitized

test-containers: dist/tmplexec
	@$(NEED) podman=podman runc=runc catatonit=catatonit /usr/bin/docker-compose=docker-compose \
		/usr/share/doc/busybox-static=busybox-static nginx=nginx-light curl=curl \
		mosquitto=mosquitto mosquitto_pub=mosquitto-clients redis-server=redis-server \
		pgbouncer=pgbouncer /usr/share/doc/postgresql=postgresql qemu-aarch64-static=qemu-user-static \
		/usr/lib/python3/dist-packages/psycopg2=python3-psycopg2
	$(VITEST) --project containers

test-cluster: dist/tmplexec build/cluster/disk build/packages.stamp
	@$(NEED) qemu-system-x86_64=qemu-system-x86 setpriv=util-linux
	$(VITEST) --project cluster --maxWorkers 2 --reporter verbose

fuzz: dist/tmplexec lib/cli.js
	FUZZ_ROUNDS=$(or $(ROUNDS),50) FUZZ_SEED=$(or $(SEED),$$(date +%s)) $(VITEST) --project builds fuzz

bench: dist/tmplexec dist/tmplexec-node build/yq.stamp
	@$(NEED) hyperfine=hyperfine envsubst=gettext-base /usr/bin/time=time strace=strace \
		/usr/bin/python3=python3
	node bench/run.js $(ONLY)

pkg: dist/tmplexec-node
	$(VITEST) --project builds pkg

image: dist/tmplexec
	@[ $(ENGINE) != podman ] || $(NEED) podman=podman runc=runc
	$(ENGINE) build -f docker/Dockerfile.prebuilt -t tmplexec .

notices: dist/tmplexec
	node release/notices.js $(HOST_LANE) >NOTICES

start-order: dist/tmplexec
	@$(NEED) valgrind=valgrind
	node toolchain/order/record.js build/$(HOST_LANE)/with-symbols build/program.c >build/start.txt
	mv build/start.txt toolchain/order/start.txt

# The tarball's bytes depend on the zlib of the Node that packs it.
release: $(EXECUTABLES) $(EXECUTABLES:=.cdx.json) $(MANUALS) LICENSE NOTICES
	rm -rf dist/release && mkdir dist/release
	cp $^ dist/release
	$(TOOLCHAIN) npm pack --silent --pack-destination dist/release
	cd dist/release && sums=$$(sha256sum * | LC_ALL=C sort -k2) && echo "$$sums" >SHA256SUMS

check-release: release
	release/check-reproducible

release-image: release
	@$(NEED) podman=podman runc=runc
	! podman manifest exists tmplexec-release || podman manifest rm tmplexec-release
	podman build --platform linux/amd64,linux/arm64 --manifest tmplexec-release --timestamp 0 \
		-f docker/Dockerfile.release dist/release

clean:
	rm -rf build dist lib

test-tools:
	@$(NEED) nginx=nginx-light envsubst=gettext-base tcsh=tcsh sqlite3=sqlite3 xmllint=libxml2-utils \
		/usr/lib/python3/dist-packages/yaml=python3-yaml openssl=openssl git=git unshare=util-linux \
		script=bsdutils /usr/bin/time=time setfacl=acl setfattr=attr ip=iproute2 strace=strace \
		javac=default-jdk-headless /usr/share/doc/busybox-static=busybox-static nsenter=util-linux \
		php=php-cli patch=patch cmark-gfm=cmark-gfm \
		redis-server=redis-server /usr/share/doc/postgresql=postgresql \
		getent=libc-bin man=man-db zsh=zsh /usr/share/bash-completion/bash_completion=bash-completion

build/packages.stamp: package-lock.json
	npm ci --ignore-scripts
	@mkdir -p build && touch $@

# A lock would list scriptc's packages for every platform, which some registries lack.
build/toolchain.stamp: toolchain/package.json toolchain/compiler.patch
	@$(NEED) patch=patch
	rm -rf $(COMPILER)
	cd toolchain && npm install --no-package-lock --ignore-scripts --include=optional
	patch --force --fuzz=0 -p1 -d $(COMPILER) <toolchain/compiler.patch
	@mkdir -p build && touch $@

build/checkers.stamp: release/package-lock.json
	cd release && npm ci --ignore-scripts
	@mkdir -p build && touch $@

# The tests merge into these packages' files, and ask their programs what they read.
build/debian.stamp: scripts/unpack
	scripts/unpack build/debian postfix samba-common samba-common-bin openssh-server openssh-client \
		redis-server haproxy fail2ban
	@touch $@

# Debian's yq is another program.
build/yq.stamp:
	@command -v micromamba >/dev/null || { echo "Install micromamba, which will fetch go-yq." >&2; exit 1; }
	micromamba create --quiet --yes --prefix "$(CURDIR)/build/yq" --override-channels \
		--channel conda-forge go-yq=4.53.2
	@touch $@

# Debian 12 has no actionlint. With shellcheck beside it, it checks the workflows' scripts too.
build/actionlint.stamp:
	@command -v actionlint >/dev/null || command -v micromamba >/dev/null || \
		{ echo "Install actionlint, or micromamba, which will fetch it." >&2; exit 1; }
	command -v actionlint || micromamba create --quiet --yes --prefix "$(CURDIR)/build/actionlint" \
		--override-channels --channel conda-forge actionlint=1.7.12 shellcheck
	@mkdir -p build && touch $@

build/cluster/disk: test/cluster/machine/make-disk test/cluster/machine/init
	@$(NEED) mmdebstrap=mmdebstrap mkfs.ext4=e2fsprogs depmod=kmod
	$< build/cluster

dist/tmplexec.1: release/man-page.js
dist/tmplexec.bash: release/bash-completion.js
dist/tmplexec.zsh: release/zsh-completion.js
$(MANUALS): release/interface.js $(SOURCES) build/packages.stamp
	@mkdir -p dist
	node $(filter release/%-page.js release/%-completion.js,$^) >$@

dist/tmplexec-linux-%.cdx.json: dist/tmplexec-linux-% release/sbom.js release/components.js \
		build/checkers.stamp
	node release/sbom.js $* >$@

lib/cli.js: $(SOURCES) scripts/bundle.js build/packages.stamp
	node scripts/bundle.js

dist/tmplexec-node: $(SOURCES) toolchain/pkg.js build/packages.stamp build/toolchain.stamp
	@mkdir -p dist
	$(TOOLCHAIN) node toolchain/pkg.js $@

# scriptc compiles a copy of the source, beside which each npm package is one small file.
build/program.c: $(SOURCES) tsconfig.json $(wildcard toolchain/*.js) \
		$(wildcard toolchain/tune/*.js toolchain/packages/*.js) build/packages.stamp build/toolchain.stamp
	$(TOOLCHAIN) node toolchain/ffi-manifest.js src/host/native/*.ts >build/ffi.json
	rm -rf build/stage && mkdir build/stage && cp -r src package.json tsconfig.json build/stage
	$(TOOLCHAIN) node toolchain/packages/bundle.js build/stage $$(find src -name '*.ts')
	$(TOOLCHAIN) scriptc build build/stage/src/bin/native.ts --dynamic --ffi build/ffi.json --emit=c \
		-o build/emitted.c
	@$(TOOLCHAIN) node toolchain/tune/index.js build/emitted.c $(SOURCES) >$@

link = $(MAKE) -j$$(nproc) -f toolchain/native.mk LANE=$(1) PROGRAM=build/program.c OUT=$@

# A copy, as an image has, starts sooner than the file that the linker wrote piece by piece.
dist/tmplexec: dist/tmplexec-linux-$(HOST_LANE)
	install $< $@

dist/tmplexec-linux-$(HOST_LANE): $(NATIVE_INPUTS)
	@$(NEED) gcc=gcc musl-gcc=musl-tools
	$(call link,$(HOST_LANE))

OTHER_LANE := $(filter-out $(HOST_LANE),amd64 arm64)
OTHER_MACHINE := $(if $(filter arm64,$(OTHER_LANE)),aarch64,x86_64)

dist/tmplexec-linux-$(OTHER_LANE): $(NATIVE_INPUTS) build/musl-$(OTHER_MACHINE)/musl-gcc.specs
	@$(NEED) $(OTHER_MACHINE)-linux-gnu-gcc=gcc-$(subst _,-,$(OTHER_MACHINE))-linux-gnu
	$(call link,$(OTHER_LANE))

build/musl-%/musl-gcc.specs:
	toolchain/fetch-musl $*

build/tmplexec-sanitized: $(NATIVE_INPUTS)
	@$(NEED) gcc=gcc
	$(call link,sanitized)
