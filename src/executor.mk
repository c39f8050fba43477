# The build of qdet-executor. Run from the top folder. With OPTIONAL=yes, a machine without MPI
# gets a notice and no error, so that a server needs none.

FOLDERS = $(addprefix core/,base graph eval eval/parallel matrix kernel)
FOLDERS += executor executor/runtime executor/kernels executor/kernels/*

PG_CONFIG ?= pg_config
MPICC ?= mpicc
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g

PROGRAM = build/executor/qdet-executor
OBJECTS = $(patsubst src/%.c,build/executor/%.o,$(wildcard $(FOLDERS:%=src/%/*.c)))
VERSION := $(shell src/package/version)
LIBPQ_HEADERS := $(shell $(PG_CONFIG) --includedir)
LIBPQ_FOLDER := $(shell $(PG_CONFIG) --libdir)

# Fused multiply-adds would give other bits than evaluate does.
FLAGS = -std=gnu11 -Wall -D_GNU_SOURCE -DQD_VERSION='"$(VERSION)"' -fopenmp -pthread \
	-ffp-contract=off -Isrc -I$(LIBPQ_HEADERS)
LIBRARIES = -L$(LIBPQ_FOLDER) -lpq -ljansson -lopenblas -lfftw3 -lm

# The loader would not find the libpq of a server that was built from source.
ifeq ($(filter /usr/lib% /lib%,$(LIBPQ_FOLDER)),)
LIBRARIES += -Wl,-rpath,$(LIBPQ_FOLDER)
endif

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
	@echo "qdet: qdet-executor is not built: it needs $(MPICC) and these headers: $(HEADERS)." >&2
	@echo "qdet: on Debian, \"src/dev/need-packages executor\" installs them." >&2
	@$(if $(OPTIONAL),echo "qdet: the extension works without it: only jobs need an executor." >&2,false)
endif

uninstall:
	rm -f '$(DESTDIR)$(PREFIX)/bin/qdet-executor' '$(DESTDIR)$(PREFIX)/share/man/man1/qdet-executor.1'

$(PROGRAM): $(OBJECTS)
	$(MPICC) $(CFLAGS) $(FLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

build/executor/%.o: src/%.c
	@mkdir -p $(@D)
	$(MPICC) $(CFLAGS) $(FLAGS) $(CPPFLAGS) -MMD -MP -c -o $@ $<

-include $(OBJECTS:.o=.d)
