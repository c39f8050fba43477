# The core and its unit tests as one program, under the sanitizers. Run from the top folder.

FOLDERS = $(addprefix src/core/,base graph text loops program program/* eval eval/parallel matrix exchange agreement model study)
FOLDERS += test/unit
OBJECTS = $(patsubst %.c,build/unit/%.o,$(wildcard $(FOLDERS:%=%/*.c)))
FLAGS = -g -O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
FLAGS += -fopenmp

build/unit/run: $(OBJECTS)
	$(CC) $(FLAGS) -o $@ $^ -ljansson -lm

build/unit/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) -std=gnu11 -D_GNU_SOURCE -ffp-contract=off -Isrc -Itest -MMD -MP -c -o $@ $<

-include $(OBJECTS:.o=.d)
