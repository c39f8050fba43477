/* The state of qd_check_sizes, which its three files share. */
#ifndef QD_PLANNER_H
#define QD_PLANNER_H

#include "core/base/intern.h"
#include "core/program/sizes/check_sizes.h"
#include "core/program/sizes/constants.h"

#define QD_SIZE_OPERATIONS 400000

/* Past a constant, a loop such as "for (i = 1; i < n - 1; i++)" still has to get there. */
#define QD_THRESHOLD_MARGIN 3

/* An integer parameter. */
typedef struct QdSizeVariable
{
	const char *path;
	QdParamUse use;
	bool is_preset; /* the source has a value for it, which holds unless it alone is varied */
	int64_t passed; /* the greatest value that it has had */
} QdSizeVariable;

typedef struct QdPlanner
{
	QdBuildRequest request; /* with the limits of one size, and the params that stay */
	const QdParam *given;
	const QdProgram *original;
	QdCheckSizes check;

	QdParam found; /* params that work, from the search */
	bool does_work;
	QD_VECTOR(QdSizeVariable) variables;
	QdThresholds thresholds;

	QdStringSet tried;
	QD_VECTOR(uint8_t) outcomes; /* of each that was tried */
	uint64_t work;
} QdPlanner;

/* variables.c: the integers among the params that were found, and those that the source presets. */
void qd_list_size_variables(QdPlanner *planner, const QdMissingParams *chosen);

/* candidates.c: each candidate that builds becomes a check size. The typical one comes first. */
void qd_try_typical_size(QdPlanner *planner);
bool qd_typical_is_too_large(QdPlanner *planner);
void qd_try_candidates(QdPlanner *planner);

/* Lists the thresholds that the candidates did not get past. */
void qd_list_unpassed(QdPlanner *planner);

/* A path within a member of an object, or the key itself at the top. */
const char *qd_member_path(const char *prefix, const QdParam *member);

#endif
