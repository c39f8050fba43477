/* Signs that a program changes its ways beyond the sizes that it was built at. */
#include "core/study/family.h"

/* Past a constant, a loop such as "for (i = 1; i < n - 1; i++)" still has to get there. */
#define CONSTANT_MARGIN 3

const char *
qd_unseen_turn(const QdFamily *family, int variable, double reached, double most)
{
	const char *name = family->variables.names[variable];

	if (reached >= most)
		return NULL;
	for (size_t i = 0; i < family->thresholds.count; qd_tick(++i))
	{
		const QdThreshold *threshold = &family->thresholds.items[i];
		double constant = (double) threshold->value;

		if (constant > QD_HOME_SIZE && constant + CONSTANT_MARGIN > reached && constant < most)
			return qd_format("%s was not built past the constant %.0f %s", name, constant,
							 qd_describe_place(threshold->instruction->place));
	}

	const QdInstruction *comparison = qd_comparison_yet_to_turn(family->margins, variable);

	return comparison ? qd_format("larger sizes may change the outcome of the comparison %s",
								  qd_describe_place(comparison->place))
					  : NULL;
}
