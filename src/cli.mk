# The build of the command qdet. Run from the top folder. It needs jansson, libpq and zlib, and neither
# the server's headers nor MPI.

FOLDERS = $(addprefix core/,base graph text loops trace program program/* matrix exchange model study report rewrite analysis) cli cli/*

PG_CONFIG ?= pg_config
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g

PROGRAM = build/cli/qdet
OBJECTS = $(patsubst src/%.c,build/cli/%.o,$(wildcard $(FOLDERS:%=src/%/*.c)))
VERSION := $(shell src/package/version)

# Without pg_config, libpq must be where the compiler looks anyway.
LIBPQ_HEADERS := $(shell $(PG_CONFIG) --includedir 2>/dev/null)
LIBPQ_FOLDER := $(shell $(PG_CONFIG) --libdir 2>/dev/null)

# Fused multiply-adds would fold constants to other bits than the server does.
FLAGS = -std=gnu11 -Wall -D_GNU_SOURCE -DQD_VERSION='"$(VERSION)"' -ffp-contract=off -Isrc \
	$(LIBPQ_HEADERS:%=-I%)
LIBRARIES = $(LIBPQ_FOLDER:%=-L%) -lpq -ljansson -lz -lm

# The loader would not find the libpq of a server that was built from source.
ifneq ($(filter-out /usr/lib% /lib%,$(LIBPQ_FOLDER)),)
LIBRARIES += -Wl,-rpath,$(LIBPQ_FOLDER)
endif

.PHONY: all install uninstall headers

all: $(PROGRAM)

install: $(PROGRAM)
	install -D -m 755 $(PROGRAM) '$(DESTDIR)$(PREFIX)/bin/qdet'
	install -D -m 644 src/cli/qdet.1 '$(DESTDIR)$(PREFIX)/share/man/man1/qdet.1'

uninstall:
	rm -f '$(DESTDIR)$(PREFIX)/bin/qdet' '$(DESTDIR)$(PREFIX)/share/man/man1/qdet.1'

headers:
	@$(CC) $(FLAGS) $(CPPFLAGS) -include jansson.h -include libpq-fe.h -include zlib.h -E -x c /dev/null \
		>/dev/null 2>&1 || { \
		echo 'qdet: the command needs the headers of jansson, libpq and zlib.' >&2; \
		echo 'qdet: on Debian, "src/dev/need-packages cli" installs them.' >&2; \
		exit 1; }

$(PROGRAM): $(OBJECTS)
	$(CC) $(CFLAGS) $(FLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

build/cli/%.o: src/%.c | headers
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(FLAGS) $(CPPFLAGS) -MMD -MP -c -o $@ $<

# What the compiler does not know that these are made from.
build/cli/core/report/page.o: $(wildcard src/core/report/page.* src/core/report/page/*)
build/cli/cli/analysis/page.o: src/cli/analysis/page.css
build/cli/cli/parallel/verify.o: src/cli/parallel/driver/driver.c
build/cli/cli/main.o build/cli/cli/analysis/page.o: qdet.control

-include $(OBJECTS:.o=.d)
