# The build of the compiler's wrapper, which "qdet cc" runs, and of what traced programs link. Run from
# the top folder. With OPTIONAL=yes, a machine without LLVM gets a notice and no error.

LLVM_CONFIG ?= llvm-config-19
CLANG = clang-19
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g

LLVM_HEADERS := $(shell $(LLVM_CONFIG) --includedir 2>/dev/null)
LLVM_LIBRARIES := $(shell $(LLVM_CONFIG) --libdir 2>/dev/null)

COMPILER_SOURCES = $(wildcard $(patsubst %,src/trace/%/*.c,compiler instrument twin)) \
	$(addprefix src/core/base/,buffer.c index.c intern.c memory.c)
STEPS = src/trace/runtime/steps.c src/trace/dependences/steps.c
APART = $(STEPS) src/trace/runtime/openmp.c
RUNTIME_SOURCES = $(filter-out $(APART),$(wildcard src/trace/runtime/*.c src/trace/runtime/*/*.c \
	src/trace/dependences/*.c)) $(addprefix src/core/base/,index.c intern.c memory.c) \
	$(addprefix src/core/loops/,definitions.c dependences.c executions.c)

COMPILER_OBJECTS = $(COMPILER_SOURCES:src/%.c=build/trace/wrapper/%.o)
RUNTIME_OBJECTS = $(RUNTIME_SOURCES:src/%.c=build/trace/runtime/%.o)

PROGRAMS = qdet-compile
FILES = libqdet-trace.so libqdet-openmp.a steps.bc hooks.txt
BUILT = $(addprefix build/trace/,$(PROGRAMS) $(FILES))

FLAGS = -std=gnu11 -Wall -D_GNU_SOURCE -Isrc
COMPILER_FLAGS = $(FLAGS) -isystem $(LLVM_HEADERS) -DQD_LLVM_LIBRARIES='"$(LLVM_LIBRARIES)"'

# The runtime needs clang, for its calling conventions and its bitcode. Lazy binding would spoil
# registers that those conventions keep.
RUNTIME_FLAGS = $(FLAGS) -O2 -fPIC -fno-plt -ftls-model=initial-exec

CAN_BUILD := $(shell test -f '$(LLVM_HEADERS)/llvm-c/Core.h' && \
	$(CLANG) -dumpmachine 2>/dev/null | grep -q x86_64 && echo yes)

.PHONY: all install uninstall

ifeq ($(CAN_BUILD),yes)
all: $(BUILT)

install: $(BUILT)
	install -D -m 755 -t '$(DESTDIR)$(PREFIX)/lib/qdet' $(PROGRAMS:%=build/trace/%)
	install -D -m 644 -t '$(DESTDIR)$(PREFIX)/lib/qdet' $(FILES:%=build/trace/%)
else
all install:
	@echo 'qdet: "qdet cc" is not built: it needs x86-64, clang-19 and the headers of LLVM 19.' >&2
	@echo 'qdet: on Debian, "src/dev/need-packages trace" installs them.' >&2
	@$(if $(OPTIONAL),true,false)
endif

uninstall:
	rm -f $(patsubst %,'$(DESTDIR)$(PREFIX)/lib/qdet/%',$(PROGRAMS) $(FILES))

build/trace/qdet-compile: $(COMPILER_OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -L$(LLVM_LIBRARIES) $(shell $(LLVM_CONFIG) --libs) -l:libstdc++.so.6 -lm

build/trace/libqdet-trace.so: $(RUNTIME_OBJECTS)
	$(CLANG) -shared -Wl,-soname,$(@F),-z,nodelete,-Bsymbolic-functions $(LDFLAGS) -o $@ $^ -lm

build/trace/libqdet-openmp.a: build/trace/runtime/trace/runtime/openmp.o
	$(AR) rcs $@ $^

build/trace/steps.bc: $(STEPS:src/%.c=build/trace/bitcode/%.bc)
	$(shell $(LLVM_CONFIG) --bindir)/llvm-link -o $@ $^

build/trace/bitcode/%.bc: src/%.c
	@mkdir -p $(@D)
	$(CLANG) $(RUNTIME_FLAGS) -fno-vectorize -fno-slp-vectorize -MMD -MP -emit-llvm -c -o $@ $<

# The instrumenter learns from this which functions of libraries have models.
build/trace/hooks.txt: build/trace/libqdet-trace.so
	nm -D --defined-only $< | grep -oE 'qd_(model|before|after)_.*' >$@

build/trace/wrapper/%.o: src/%.c
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(COMPILER_FLAGS) $(CPPFLAGS) -MMD -MP -c -o $@ $<

# A traced program may be one that has the core too.
build/trace/runtime/core/%.o: RUNTIME_FLAGS += -fvisibility=hidden
build/trace/runtime/trace/dependences/%.o: RUNTIME_FLAGS += -fvisibility=hidden

build/trace/runtime/%.o: src/%.c
	@mkdir -p $(@D)
	$(CLANG) $(RUNTIME_FLAGS) -g -MMD -MP -c -o $@ $<

-include $(COMPILER_OBJECTS:.o=.d) $(RUNTIME_OBJECTS:.o=.d) $(STEPS:src/%.c=build/trace/bitcode/%.d)
