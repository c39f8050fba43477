/*
 * The search for dependences in a traced program, from outside. The twins of its functions
 * (trace/twin/twin.h) call the hooks. A site is a module's first number plus a position among its
 * QdLoopSites, and a depth counts the loops that are running, in all functions.
 */
#ifndef QD_HOOKS_H
#define QD_HOOKS_H

#include <stdbool.h>
#include <stddef.h>

#include "trace/dependences/sites.h"

/* Zeroed memory of the module's, one for each site that has a fast path. */
typedef struct QdShortcut QdShortcut;

/* For the rest of the runtime. The first comes before any module registers. */
void qd_start_loops(void);
void qd_set_loops_region(bool is_inside);

/* A call from another module, or by a pointer, has reached this traced function. */
void qd_loops_arrive(uintptr_t function);

/* Writes the section of core/loops/traced.h. It may be called from a signal's handler. */
void qd_write_loops(void (*put)(const void *bytes, size_t size));

#pragma GCC visibility push(default)

extern uint64_t qd_loops_work;   /* floating operations so far */
extern uint32_t qd_loops_caller; /* the site of the latest call from the user's own code */

/* Gives the module's first number. */
uint32_t qd_loops_register(const QdLoopSite *sites, uint32_t count, const char *texts);

uint32_t qd_loops_depth(void);
void qd_loops_enter(uint32_t site);
void qd_loops_next(void); /* or qd_step_loops_next, if the loop is QD_SITE_IS_PLAIN */

/* By its test, which may have come before the last iteration did anything else. */
void qd_loops_leave(uint32_t depth, uint32_t has_only_tested);

/* Leaves the loops deeper than this in any other way. With site 0, the latest call did it. */
void qd_loops_escape(uint32_t depth, uint32_t site);

/* At the end of an iteration: how far a counter has moved in it, and in the one before. */
void qd_loops_step(uint32_t counter, uint64_t step, uint64_t step_before);

/* An update counts as a write. Each of these has a qd_step_loops_ form too, which is inlined. */
void qd_loops_read8(uintptr_t address, uint32_t site, QdShortcut *shortcut);
void qd_loops_read4(uintptr_t address, uint32_t site, QdShortcut *shortcut);
void qd_loops_write8(uintptr_t address, uint32_t site, QdShortcut *shortcut);
void qd_loops_write4(uintptr_t address, uint32_t site, QdShortcut *shortcut);

/* Any access. It does nothing for site 0. */
void qd_loops_touch(uintptr_t address, uint64_t size, uint32_t site);
void qd_loops_touch_string(const char *text, uint64_t most, uint32_t site);

/* New memory has no past. */
void qd_loops_declare(uintptr_t address, uint64_t size);
void qd_loops_allocate(void *block);
void qd_loops_allocate_at(void *const *block, int error);
void qd_loops_free(void *block, uint32_t site);

/* For the arrays that flang's runtime is given. An output is reported before and after the call. */
void qd_loops_touch_array(const void *descriptor, uint32_t site, uint32_t operations_each);
void qd_loops_expect_array(const void *descriptor, uint32_t unfollowed);
void qd_loops_fill_array(const void *descriptor, uint32_t site, uint32_t only_allocates);
void qd_loops_multiply_arrays(const void *left, const void *right);

void qd_loops_obstruct(uint32_t site);

/* A call that may leave the traced code. */
void qd_loops_call(uintptr_t callee, uint32_t site);

/* That call, or one that prints, was given this memory. The size is 0 if it is not known. */
void qd_loops_lend(uintptr_t address, uint64_t size, uint32_t site);

/* A call in the innermost loop's test has given this. */
void qd_loops_bound(uint64_t value, uint32_t site);

#pragma GCC visibility pop

#endif
