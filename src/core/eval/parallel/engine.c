#include "core/eval/parallel/kernels.h"

/* NULL if this processor lacks the set. */
static const QdKernels *
kernels_of(QdInstructionSet set)
{
#ifdef __x86_64__
	if (set == QD_AVX512 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
		return &qd_avx512_kernels;
	if (set == QD_AVX2 && __builtin_cpu_supports("avx2"))
		return &qd_avx2_kernels;
#endif
	return set == QD_BASELINE ? &qd_baseline_kernels : NULL;
}

const QdKernels *
qd_kernels(QdInstructionSet set)
{
	const QdKernels *kernels = kernels_of(set);

	for (set = QD_AVX512; !kernels; set--)
		kernels = kernels_of(set);
	return kernels;
}

bool
qd_has_instruction_set(QdInstructionSet set)
{
	return set == QD_BEST_SET || kernels_of(set);
}

const char *
qd_instruction_set_name(QdInstructionSet set)
{
	return qd_kernels(set)->name;
}

bool
qd_report(const QdEngineOptions *options, double done)
{
	qd_poll();
	return !options->progress || options->progress(done, options->context);
}
