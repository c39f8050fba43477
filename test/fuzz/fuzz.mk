# The fuzz targets, under the sanitizers. Run from the top folder.

FOLDERS = $(addprefix src/core/,base graph text loops trace program program/* eval matrix exchange)
SHARED = $(wildcard $(FOLDERS:%=%/*.c)) test/unit/host.c test/unit/determinants.c test/unit/matrices.c test/fuzz/exercise.c
TARGETS = program bundle text stored matrix matrix_file utf16 trace
FLAGS = -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all

all: $(TARGETS:%=build/fuzz/%)

$(TARGETS:%=build/fuzz/%): build/fuzz/%: build/fuzz/test/fuzz/%.o $(SHARED:%.c=build/fuzz/%.o)
	clang $(FLAGS) -o $@ $^ -ljansson -lz -lm

build/fuzz/matrix_file: $(addprefix build/fuzz/src/cli/matrices/,gzip.o tar.o)

build/fuzz/%.o: %.c
	@mkdir -p $(@D)
	clang $(FLAGS) -std=gnu11 -D_GNU_SOURCE -ffp-contract=off -Isrc -Itest -MMD -MP -c -o $@ $<

-include $(shell find build/fuzz -name '*.d' 2>/dev/null)
