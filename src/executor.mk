# The build of qdet-executor. Run from the top folder. Without MPI it says so and builds nothing,
# so that a server's machine needs none.

FOLDERS = base graph eval eval/parallel matrix executor
FOLDERS += kernels kernels/*

PG_CONFIG ?= pg_config
MPICC ?= mpicc
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g

PROGRAM = build/executor/qdet-executor
OBJECTS = $(patsubst src/%.c,build/executor/%.o,$(wildcard $(FOLDERS:%=src/%/*.c)))
VERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" qdet.control)
LIBPQ_HEADERS := $(shell $(PG_CONFIG) --includedir)
LIBPQ_FOLDER := $(shell $(PG_CONFIG) --libdir)

# Fused multiply-adds would give other bits than evaluate does.
FLAGS = -std=gnu11 -Wall -D_GNU_SOURCE -DQD_VERSION='"$(VERSION)"' -fopenmp -pthread \
	-ffp-contract=off -Isrc -I$(LIBPQ_HEADERS)
LIBRARIES = -L$(LIBPQ_FOLDER) -lpq -ljansson -lopenblas -lfftw3 -lm

HEADERS = mpi.h omp.h libpq-fe.h jansson.h cblas.h fftw3.h
CAN_BUILD := $(shell $(MPICC) $(FLAGS) $(CPPFLAGS) $(HEADERS:%=-include %) -E -x c /dev/null \
	>/dev/null 2>&1 && echo yes)

.PHONY: all install uninstall

ifeq ($(CAN_BUILD),yes)
all: $(PROGRAM)

install: $(PROGRAM)
	install -D -m 755 $(PROGRAM) '$(DESTDIR)$(PREFIX)/bin/qdet-executor'
	install -D -m 644 src/executor/qdet-executor.1 \
		'$(DESTDIR)$(PREFIX)/share/man/man1/qdet-executor.1'
else
all install:
	@echo "qdet: skipping qdet-executor, which needs $(MPICC) and these headers: $(HEADERS)." >&2
	@echo "qdet: the extension works without it. On Debian, \"make prepare\" installs them." >&2
endif

uninstall:
	rm -f '$(DESTDIR)$(PREFIX)/bin/qdet-executor' '$(DESTDIR)$(PREFIX)/share/man/man1/qdet-executor.1'

$(PROGRAM): $(OBJECTS)
	$(MPICC) $(CFLAGS) $(FLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

build/executor/%.o: src/%.c
	@mkdir -p $(@D)
	$(MPICC) $(CFLAGS) $(FLAGS) $(CPPFLAGS) -MMD -MP -c -o $@ $<

-include $(OBJECTS:.o=.d)
