/* Chooses the instruction set at run time, so that one build suits every processor. */
#include "core/eval/parallel/simd.h"

/* NULL if this processor lacks the set. */
static const QdSimdRoutines *
routines_of(QdInstructionSet set)
{
#ifdef __x86_64__
	if (set == QD_AVX512 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
		return &qd_avx512_routines;
	if (set == QD_AVX2 && __builtin_cpu_supports("avx2"))
		return &qd_avx2_routines;
#endif
	return set == QD_BASELINE ? &qd_baseline_routines : NULL;
}

const QdSimdRoutines *
qd_simd_routines(QdInstructionSet set)
{
	const QdSimdRoutines *routines = routines_of(set);

	for (set = QD_AVX512; !routines; set--)
		routines = routines_of(set);
	return routines;
}

bool
qd_has_instruction_set(QdInstructionSet set)
{
	return set == QD_BEST_SET || routines_of(set);
}

const char *
qd_instruction_set_name(QdInstructionSet set)
{
	return qd_simd_routines(set)->name;
}

bool
qd_engine_may_continue(const QdEngineOptions *options, double done)
{
	qd_poll();
	return !options->progress || options->progress(done, options->context);
}
