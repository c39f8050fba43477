/* The hooks that are inlined. Like runtime/steps.c, this is compiled to bitcode. */
#include "trace/dependences/quick.h"

#define STEP __attribute__((always_inline))

STEP void
qd_step_loops_read8(uintptr_t address, uint32_t site, QdShortcut *shortcut)
{
	if (!qd_touch_quickly(address, shortcut, 8, false))
		qd_loops_look_up(address, site, shortcut, 8, false);
}

STEP void
qd_step_loops_read4(uintptr_t address, uint32_t site, QdShortcut *shortcut)
{
	if (!qd_touch_quickly(address, shortcut, 4, false))
		qd_loops_look_up(address, site, shortcut, 4, false);
}

STEP void
qd_step_loops_write8(uintptr_t address, uint32_t site, QdShortcut *shortcut)
{
	if (!qd_touch_quickly(address, shortcut, 8, true))
		qd_loops_look_up(address, site, shortcut, 8, true);
}

STEP void
qd_step_loops_write4(uintptr_t address, uint32_t site, QdShortcut *shortcut)
{
	if (!qd_touch_quickly(address, shortcut, 4, true))
		qd_loops_look_up(address, site, shortcut, 4, true);
}

/* In a plain loop, the time alone counts the iterations. */
STEP void
qd_step_loops_next(void)
{
	*qd_loops_present.iteration_start = qd_loops_present.now += QD_TICK;
}
