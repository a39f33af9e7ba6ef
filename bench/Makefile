# Builds the benchmark in the current folder, <build>/bench, as <variant>/<program>. The harness
# asks only for the programs that the chosen rows need. There, `source` links to the checkout.
MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:
.SECONDARY:

workloads := source/bench/workloads
warnings := -Wall -Wextra -Wconversion -Werror

# The host's part.
host_cc := $(CC) -O2 -std=gnu11 -D_GNU_SOURCE $(warnings)

counter.so: $(wildcard source/bench/counter/*)
	$(host_cc) -shared -fPIC -fvisibility=hidden $(filter %.c,$^) -o $@

acs-bench: $(wildcard source/bench/harness/*) ../support/libacs_support.a
	$(host_cc) -Isource/support -I../support $(filter %.c %.a,$^) -lm -o $@

# Each variant has a C and a C++ compiler, flags, and the files that its objects (compiler) and its
# programs (runtime) depend on.
ours := wide masked nomask
stock := llvm pac-ret shadow-stack canary libunwind8
variants := $(ours) $(stock) libgcc acs-gcc gcc-pac-ret sysroot

$(foreach v,$(ours),$(eval cc.$v := ../bin/acs-clang)$(eval cxx.$v := ../bin/acs-clang++))
$(foreach v,$(ours),$(eval flags.$v := -facs=$v))
$(foreach v,$(ours),$(eval compiler.$v := ../bin/acs-clang ../lib/acs/acs-plugin.so))
$(foreach v,$(ours),$(eval runtime.$v := ../lib/acs/aarch64-linux-gnu/lib/libacs-module.a))
$(foreach v,$(variants),$(eval compiler.$v += $(MAKEFILE_LIST)))
$(foreach v,$(stock),$(eval cc.$v := ../stock/bin/stock-clang))
$(foreach v,$(stock),$(eval cxx.$v := ../stock/bin/stock-clang++))
$(foreach v,libgcc gcc-pac-ret,$(eval cc.$v := aarch64-linux-gnu-gcc))
$(foreach v,libgcc gcc-pac-ret,$(eval cxx.$v := aarch64-linux-gnu-g++))
cc.acs-gcc := ../bin/acs-gcc
cxx.acs-gcc := ../bin/acs-g++
compiler.acs-gcc += ../bin/acs-gcc ../lib/acs/acs_gcc.so
runtime.acs-gcc := $(runtime.wide)
cc.sysroot := ../bin/acs-gcc -facs-sysroot
cxx.sysroot := ../bin/acs-g++ -facs-sysroot
compiler.sysroot := $(compiler.acs-gcc) ../lib/acs/aarch64-linux-gnu/sysroot
runtime.sysroot := $(runtime.wide)
flags.gcc-pac-ret := -mbranch-protection=pac-ret
flags.pac-ret := -mbranch-protection=pac-ret
flags.canary := -fstack-protector-strong
flags.shadow-stack := -fsanitize=shadow-call-stack -ffixed-x18
debian := ../arm64/usr/lib/aarch64-linux-gnu
libraries.libunwind8 := -Wl,--no-as-needed,-rpath,$(debian),-rpath,../arm64/lib/aarch64-linux-gnu \
  $(debian)/libunwind.so.8 ../arm64/lib/aarch64-linux-gnu/liblzma.so.5
library.wide := -stdlib=libstdc++
runtime.shadow-stack := shadow-stack/shadow_stack.o
shadow-stack/runner.o shadow-stack/shadow_stack.o: extra := -fno-sanitize=shadow-call-stack

googletest := /usr/src/googletest/googletest
stb_flags := -DSTB_IMAGE_IMPLEMENTATION -DSTB_IMAGE_WRITE_IMPLEMENTATION \
  -include stb/stb_image_write.h
hundred := $(shell seq 100)
headers := $(wildcard $(workloads)/*.h)

%/frames-saving.o: extra := -DACS_FRAME_SET=ACS_SAVING
%/frames-foreign.o: extra := -DACS_FRAME_SET=ACS_FOREIGN
%/frames-loaded.o: extra := -DACS_FRAME_SET=ACS_LOADED -fPIC
%/frames-shared.o %/plugin.o: extra := -fPIC
# GCC 12 sees an overlap in std::string that is not there.
libgcc/json.o acs-gcc/json.o gcc-pac-ret/json.o sysroot/json.o: extra := -Wno-restrict
%/googletest.o: extra := -w -isystem $(googletest)/include -isystem $(googletest) \
  -include src/gtest-all.cc

define variant_rules
$1/%.o: $(workloads)/%.c $(headers) $(compiler.$1) | $1
	$(cc.$1) -O2 $(flags.$1) -std=gnu11 $(warnings) $$(extra) -c $$< -o $$@
$1/%.o: $(workloads)/%.cpp $(headers) $(compiler.$1) | $1
	$(cxx.$1) -O2 $(flags.$1) -std=c++20 $(warnings) $$(extra) -c $$< -o $$@
$1/frames-%.o: $(workloads)/frames.cpp $(headers) $(compiler.$1) | $1
	$(cxx.$1) -O2 $(flags.$1) -std=c++20 $(warnings) $$(extra) -c $$< -o $$@
$1/duktape-library.o: /usr/share/duktape/duktape.c $(compiler.$1) | $1
	$(cc.$1) -O2 $(flags.$1) -w -c $$< -o $$@
$1/stb-library.o: /usr/include/stb/stb_image.h $(compiler.$1) | $1
	$(cc.$1) -O2 $(flags.$1) -w $(stb_flags) -x c -c $$< -o $$@

$1/small: $1/unwind.o $1/frames.o $1/frames-saving.o llvm/frames-foreign.o llvm/libloaded.so
$1/large: $1/unwind.o $(foreach n,$(hundred),$1/frames.o)
$1/large-heap: $1/unwind.o $(foreach n,$(hundred),$1/frames.o) $1/heap.o
$1/json: $1/json.o
$1/errors: $1/errors.o
$1/jit: $1/jit.o
$1/googletest: $1/googletest.o
$1/small $1/large $1/large-heap $1/json $1/googletest $1/errors $1/jit: $1/runner.o $(runtime.$1)
	$(cxx.$1) $$(filter %.o,$$+) $(libraries.$1) '-Wl,--export-dynamic-symbol=*acs_add_frames*' -o $$@
$1/errors-libstdc++: $(workloads)/errors.cpp $1/runner.o $(compiler.$1) $(runtime.$1)
	$(cxx.$1) -O2 $(flags.$1) $(library.$1) -std=c++20 $(warnings) $$< $1/runner.o -o $$@
$1/duktape $1/stb: $1/%: $1/%.o $1/%-library.o $1/runner.o $(runtime.$1)
	$(cc.$1) $$(filter %.o,$$+) -lm -o $$@
$1/empty: $1/empty.o $(runtime.$1)
	$(cc.$1) $$< -o $$@

# With no soname, each copy of the library is a module of its own.
$1/libraries: $1/unwind.o $1/runner.o $1/frames-shared.o $(runtime.$1)
	$(cxx.$1) -shared $1/frames-shared.o -o $1/libframes.so
	for n in $(hundred); do cp $1/libframes.so $1/libframes$$$$n.so; done
	$(cxx.$1) $1/unwind.o $1/runner.o -L$1 '-Wl,-rpath,$$$$ORIGIN' -Wl,--no-as-needed \
	  $(hundred:%=-lframes%) $(libraries.$1) -o $$@

$1/plugins: $1/plugins.o $1/plugin.o $(runtime.$1)
	mkdir -p $$@.d
	$(cc.$1) -shared $1/plugin.o -o $$@.d/1.so
	for n in $$$$(seq 2 1000); do cp $$@.d/1.so $$@.d/$$$$n.so; done
	$(cc.$1) $$< -o $$@

$1:
	mkdir -p $$@
endef
$(foreach v,$(variants),$(eval $(call variant_rules,$v)))

# It finds the C++ runtime, and the benchmark, in whichever program loads it.
llvm/libloaded.so: llvm/frames-loaded.o
	$(cc.llvm) -shared --unwindlib=none $< -o $@

# The script knows whether it has anything to do.
../lib/acs/aarch64-linux-gnu/sysroot: always
	ACS_BUILD_DIR=.. source/scripts/sysroot >&2
.PHONY: always
