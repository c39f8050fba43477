/* The sizes of a study are the trials of a survey. */
#include "core/study/sizes.h"

#include "core/study/explore.h"

#define BUDGET 4.5e5

/* A size of 1 is an exception to most formulas, and large ones would only fill the catalog. */
#define LEAST_SIZE 2
#define GREATEST_SIZE 1025

QdParam
qd_choose_study_sizes(const QdBuildRequest *request, double share)
{
	QdFamily *family = qd_open_family(
		&(QdFamilyRequest){.build = *request, .budget = BUDGET * share, .keeps_given = true});
	QD_VECTOR(QdParam) list = {0};

	if (!family->has_chosen)
		return (QdParam){.kind = QD_PARAM_ARRAY};
	if (family->opening.failed)
		qd_raise(&family->opening.error);

	/* Rivals differ in what it cost to open them, and should still get the same sizes. */
	qd_start_budget(family);
	if (family->variables.variable_count > 0)
		qd_survey_sizes(family, &(QdSurveyPlan){.least = LEAST_SIZE,
												.most = GREATEST_SIZE,
												.allowance = family->budget_left});
	for (size_t i = 0; i < family->trials.count; i++)
	{
		const QdTrial *trial = &family->trials.items[i];

		if (trial->outcome != QD_TOO_LARGE && !qd_is_refusal(family, trial))
			qd_push(&list, trial->measured.params);
	}
	if (list.count == 0)
		qd_push(&list, family->home);
	return (QdParam){.kind = QD_PARAM_ARRAY, .count = (uint32_t) list.count, .items = list.items};
}
