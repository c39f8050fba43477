# The build of qdet-serve, which "qdet serve" runs. Run from the top folder. With OPTIONAL=yes, a
# machine without libmicrohttpd gets a notice and no error.

SOURCES = $(wildcard src/web/*.c src/web/page/*.c) \
	$(addprefix src/core/,base/buffer.c base/memory.c base/unicode.c report/markup.c report/page.c)

PG_CONFIG ?= pg_config
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g

PROGRAM = build/web/qdet-serve
OBJECTS = $(SOURCES:src/%.c=build/web/%.o)
VERSION := $(shell src/package/version)
LIBPQ_HEADERS := $(shell $(PG_CONFIG) --includedir 2>/dev/null)
LIBPQ_FOLDER := $(shell $(PG_CONFIG) --libdir 2>/dev/null)

FLAGS = -std=gnu11 -Wall -D_GNU_SOURCE -DQD_VERSION='"$(VERSION)"' -pthread -Isrc $(LIBPQ_HEADERS:%=-I%)
LIBRARIES = $(LIBPQ_FOLDER:%=-L%) -lmicrohttpd -lpq -ljansson -lm

# The loader would not find the libpq of a server that was built from source.
ifneq ($(filter-out /usr/lib% /lib%,$(LIBPQ_FOLDER)),)
LIBRARIES += -Wl,-rpath,$(LIBPQ_FOLDER)
endif

HEADERS = microhttpd.h libpq-fe.h jansson.h
CAN_BUILD := $(shell $(CC) $(FLAGS) $(CPPFLAGS) $(HEADERS:%=-include %) -E -x c /dev/null \
	>/dev/null 2>&1 && echo yes)

.PHONY: all install uninstall

ifeq ($(CAN_BUILD),yes)
all: $(PROGRAM)

install: $(PROGRAM)
	install -D -m 755 $(PROGRAM) '$(DESTDIR)$(PREFIX)/lib/qdet/qdet-serve'
else
all install:
	@echo "qdet: \"qdet serve\" is not built: it needs these headers: $(HEADERS)." >&2
	@echo "qdet: on Debian, \"src/dev/need-packages web\" installs them." >&2
	@$(if $(OPTIONAL),true,false)
endif

uninstall:
	rm -f '$(DESTDIR)$(PREFIX)/lib/qdet/qdet-serve'

$(PROGRAM): $(OBJECTS)
	$(CC) $(CFLAGS) $(FLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

build/web/%.o: src/%.c
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(FLAGS) $(CPPFLAGS) -MMD -MP -c -o $@ $<

# What the compiler does not know that these are made from.
build/web/core/report/page.o: $(wildcard src/core/report/page.*[ls] src/core/report/page/*)
build/web/web/page/client.o: $(wildcard src/web/page/*)
build/web/web/statements.o: src/web/requests.sql
build/web/web/options.o build/web/web/transaction.o: qdet.control

-include $(OBJECTS:.o=.d)
