/*
 * A family is one program at all its sizes. Its variables are the sizes that can change apart, a
 * point gives each a value, and a trial is a build at a point. For
 *
 *     void gemv(int m, int n, double *A, int lda, struct vector *x, int incY, double *y)
 *
 * which returns at once unless x->size == n, the variables are n and m, and the point (5, 7) stands
 * for the params {n: 5, m: 7, lda: 7, x: {size: 5}, incY: 1}.
 *
 * Trials are paid for from a budget. Its unit is the cost of building and measuring one operation,
 * so a search goes the same way on every machine, however busy.
 */
#ifndef QD_FAMILY_H
#define QD_FAMILY_H

#include "core/base/intern.h"
#include "core/model/domain.h"
#include "core/program/sizes/constants.h"
#include "core/program/sizes/search.h"
#include "core/study/margins.h"
#include "core/study/metric.h"

/* Where a variable rests while others grow: small, even, and a power of two. */
#define QD_HOME_SIZE 4

typedef struct QdFamilyRequest
{
	QdBuildRequest build;
	double budget;
	bool keeps_given; /* so that only the sizes that were left out vary */
	bool balances;    /* or else the balanced measures are 0 */

	/* Integers among the given params that vary, whatever they are for. May be NULL. */
	const QdSamples *varied;
} QdFamilyRequest;

typedef enum QdFamilyRole
{
	QD_STAYS_AT_HOME,
	QD_FOLLOWS_VARIABLE, /* at the distance that it has at home */
	QD_HOLDS_A_ROW,      /* it is the greatest size */
	QD_HOLDS_A_MATRIX    /* it is the square of that */
} QdFamilyRole;

/* An integer among the params. */
typedef struct QdFamilyMember
{
	const char *path;
	int64_t home;
	QdFamilyRole role;
	int variable;
	bool is_size;
	bool may_vary;
} QdFamilyMember;

typedef enum QdTrialOutcome
{
	QD_BUILT,
	QD_IDLE, /* it built, but has no operations */
	QD_REJECTED,
	QD_TOO_LARGE
} QdTrialOutcome;

typedef struct QdTrial
{
	double point[QD_MAX_VARIABLES];
	QdTrialOutcome outcome;
	double cost;
	QdMeasured measured; /* its params are always set */
} QdTrial;

typedef struct QdFamily
{
	QdFamilyRequest request;
	const QdProgram *program;
	QdTryResult opening; /* if it failed, no params were found at which the program builds */
	bool has_chosen;     /* some params were left out */

	QdParam home; /* small params at which it builds */
	QD_VECTOR(QdFamilyMember) members;
	QdSamples variables; /* their names, and the program's constants; no samples */
	double home_point[QD_MAX_VARIABLES];
	unsigned counts_rounds; /* the variables that are iterations or levels, and no sizes of data */
	QdThresholds thresholds;
	QdMargins *margins; /* in the trials that it keeps */

	QD_VECTOR(QdTrial) trials;
	QdKeySet points; /* numbered as the trials are */
	double budget_left;
	double deadline; /* in seconds of processor time */
	bool is_overdue;
} QdFamily;

/* variables.c: finds small params that work, and the variables. Raises only a compiler's error. */
QdFamily *qd_open_family(const QdFamilyRequest *request);

/* "at block = 4, B.rows = A.rows", for the params that are no variables; or NULL. */
const char *qd_describe_other_params(const QdFamily *family);

/* Sets the budget and the clock going. */
void qd_start_budget(QdFamily *family);

/* One build, which stops if it would cost more than the allowance. The family does not keep it. */
QdTrial qd_try_params(QdFamily *family, QdParam params, double allowance);

/* The limits at which a build has cost about so much. */
QdLimits qd_limits_for(const QdFamily *family, double allowance);

/* The trial at a point. It is made and kept, unless the family has it already. */
QdTrial qd_trial_at(QdFamily *family, const double *point, double allowance);

bool qd_has_trial(QdFamily *family, const double *point);

QdParam qd_params_at(const QdFamily *family, const double *point);

/* Keeps measures that are known already as a trial, if their params are those of some point. */
void qd_adopt_measured(QdFamily *family, const QdMeasured *measured);

/* accepted.c: the sizes at which the program works, such as powers of two, or those with k ≤ n. */
QdSizeDomain qd_accepted_sizes(const QdFamily *family);

/* Whether the program failed there, or did nothing although it does something at smaller sizes. */
bool qd_is_refusal(const QdFamily *family, const QdTrial *trial);

/* One metric at each trial of the domain that the program did not refuse. */
QdSamples qd_family_samples(const QdFamily *family, const QdSizeDomain *domain, QdMetric metric);

/* horizon.c: why the program may go otherwise between these values of a variable; or NULL. */
const char *qd_unseen_turn(const QdFamily *family, int variable, double reached, double most);

#endif
