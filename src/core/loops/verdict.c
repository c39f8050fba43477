#include "core/loops/verdict.h"

const char *
qd_verdict_name(QdVerdict verdict)
{
	static const char *const names[] = {[QD_LOOP_PARALLEL] = "parallel",
										[QD_LOOP_REDUCTION] = "reduction",
										[QD_LOOP_WAVEFRONT] = "wavefront",
										[QD_LOOP_SEQUENTIAL] = "sequential",
										[QD_LOOP_UNKNOWN] = "unknown"};

	return names[verdict];
}

const char *
qd_update_operator(QdUpdate update)
{
	static const char *const operators[] = {
		[QD_NO_UPDATE] = "",      [QD_UPDATE_ADD] = "+",     [QD_UPDATE_MULTIPLY] = "*",
		[QD_UPDATE_MIN] = "min",  [QD_UPDATE_MAX] = "max",   [QD_UPDATE_BIT_AND] = "&",
		[QD_UPDATE_BIT_OR] = "|", [QD_UPDATE_BIT_XOR] = "^", [QD_UPDATE_AND] = "&&",
		[QD_UPDATE_OR] = "||"};

	return operators[update];
}
