# SPDX-License-Identifier: BSD-2-Clause
# Short cuts. The kernel's own build reads Kbuild: make -C KDIR M=$PWD modules

PREFIX ?= /usr/local
MESON := build/meson

.NOTPARALLEL:
.PHONY: userspace modules install demo test test-debug lint docs bench fuzz coverage deb \
	test-install clean help

userspace: ## build/bin/gasctl, build/bin/gassim and libgaslink
	@mkdir -p build/bin
	@test -e $(MESON)/build.ninja || { tests/need userspace && meson setup $(MESON) userspace; }
	@flock build/meson.lock ninja --quiet -C $(MESON)
	@find $(MESON) -type f \( -name gasctl -o -name gassim \) -exec ln -rsft build/bin {} +

modules: ## the modules, for KERNEL=6.1|6.12|arm64|armhf or for KDIR=
	@tests/need modules $(filter arm64 armhf,$(KERNEL))
	@tests/vm/modules $(KERNEL)

install: userspace ## the programs and the library, under DESTDIR and PREFIX
	meson configure $(MESON) --prefix '$(PREFIX)'
	DESTDIR='$(DESTDIR)' meson install -C $(MESON)

demo: ## five simulated instruments in a virtual machine
	@tests/vm/demo

test: ## every suite, or SUITES="name...", on the host and on stock kernels
	@tests/run $(SUITES)

test-debug: ## the guest suites on a kernel with sanitizers
	@tests/run --debug $(SUITES)

lint: ## style and static checks of everything, or of FILES="path..."
	@tests/lint/lint $(FILES)

docs: ## the manual, in build/docs
	@tests/need docs
	sphinx-build -q -W --keep-going Documentation build/docs

bench: userspace ## speed and load figures
	@tests/need vm $(wildcard tests/bench/packages) && tests/bench/run

fuzz: ## the fuzzers
	@tests/need userspace $(wildcard tests/fuzz/packages) && tests/fuzz/run

coverage: ## line coverage of the portable core
	@tests/need userspace $(wildcard tests/unit/packages) && tests/unit/coverage

deb: ## Debian packages
	@debian/build

test-install: ## install those packages in a virtual machine and use them
	@tests/need vm $(wildcard tests/install/packages) && tests/install/run

clean: ## remove build/; downloaded kernels stay in their cache
	rm -rf build

help: ## this list
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-13s %s\n", $$1, $$2 }' Makefile
