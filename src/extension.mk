# The PGXS build of the server's library. The top Makefile runs it in build/extension.

VPATH = ../..
FOLDERS = $(addprefix core/,base graph text loops program program/* eval agreement matrix exchange kernel model study report rewrite analysis) pg

MODULE_big = qdet
EXTENSION = qdet
DATA = $(notdir $(wildcard $(VPATH)/qdet--*.sql))
OBJS = $(patsubst $(VPATH)/%.c,%.o,$(wildcard $(FOLDERS:%=$(VPATH)/src/%/*.c)))

REGRESS = $(sort $(basename $(notdir $(wildcard $(VPATH)/sql/*.sql))))
REGRESS_OPTS = --load-extension=qdet --encoding=UTF8 --no-locale

# Fused multiply-adds would give other bits than the other back ends do.
PG_CPPFLAGS = -I$(VPATH)/src
PG_CFLAGS = -std=gnu11 -Wno-declaration-after-statement -ffp-contract=off \
	-fno-semantic-interposition -MMD -MP
SHLIB_LINK = -Wl,--version-script=$(VPATH)/src/pg/exports.map -ljansson -lm

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
SERVER_HEADERS := $(shell $(PG_CONFIG) --includedir-server)
ifneq ($(words $(wildcard $(PGXS) $(SERVER_HEADERS)/postgres.h)),2)
$(error PostgreSQL's server development files are missing: run "make prepare", or set PG_CONFIG)
endif

override with_llvm = no
include $(PGXS)

$(shell mkdir -p $(sort $(dir $(OBJS))))
-include $(OBJS:.o=.d)

src/core/report/page.o: $(wildcard $(VPATH)/src/core/report/page.* $(VPATH)/src/core/report/page/*)

# Objects that were compiled for one server are of no use to another.
SERVER := $(VERSION) $(SERVER_HEADERS)
$(shell echo '$(SERVER)' | cmp -s - server || echo '$(SERVER)' >server)
$(OBJS): server | jansson

.PHONY: jansson
jansson:
	@$(CC) $(CPPFLAGS) -include jansson.h -E -x c /dev/null >/dev/null 2>&1 || { \
		echo 'qdet: the headers of jansson are missing. On Debian, they are libjansson-dev.' >&2; \
		exit 1; }
