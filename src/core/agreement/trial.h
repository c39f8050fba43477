/* What the files of this folder share: the two sides, and one trial of them. */
#ifndef QD_AGREEMENT_TRIAL_H
#define QD_AGREEMENT_TRIAL_H

#include "core/agreement/agreement.h"
#include "core/agreement/variables.h"

/* A rival, with its values in the trial at hand. NaN is "no value". */
typedef struct QdSide
{
	QdRival rival;
	QdArguments inputs;
	QdArguments outputs;
	double *input_values;
	double *output_values;
	double *rounding; /* for each output, how far it moves when the inputs' last bits do */
} QdSide;

/* Two inputs that get the same values. One is NULL where only a single side reads it. */
typedef struct QdInputPair
{
	const QdArgument *of[2];
} QdInputPair;

typedef QD_VECTOR(QdInputPair) QdInputPairs;

/* The inputs of a trial. With no flag, all numbers lie between -1 and 1, times a random scale. */
typedef struct QdInputDomain
{
	bool positive;   /* and a square matrix is one of distances, with a zero diagonal */
	bool symmetric;  /* of square matrices */
	bool sorted;     /* rising with the position */
	bool whole;      /* small whole numbers from 0 */
	double coupling; /* the rest of a row over its diagonal, at most; 0 if nothing is dominant */
} QdInputDomain;

/* Dominant enough for any elimination, while the rest of a row still counts. */
#define QD_MILD_COUPLING 0.25

/* How an input is used, which tells what it stands for. */
typedef struct QdInputUse
{
	bool is_divisor;
	bool is_computed_with; /* beyond being compared, or squared for that */
} QdInputUse;

/* preconditions.c: what they ask for, in words such as "A is symmetric". */
QdInputDomain qd_stated_domain(const char *preconditions, const QdSide sides[2]);

/* domain.c */

/* One for each input. */
QdInputUse *qd_input_uses(const QdGraph *graph);

/* The stated domain, narrowed to what the sides' shape shows that they need. */
QdInputDomain qd_required_domain(const QdSide sides[2], const QdInputPairs *pairs,
								 QdInputDomain stated);

/* As in "symmetric, diagonally dominant ", to stand before "inputs". */
const char *qd_describe_domain(QdInputDomain domain);

/* Sets both sides' input_values. */
void qd_draw_inputs(QdSide sides[2], QdInputUse *const uses[2], const QdInputPairs *pairs,
					QdInputDomain domain, uint32_t trial);

/* outputs.c */

typedef enum QdTrialResultKind
{
	QD_TRIAL_NO_VALUES,  /* neither gave any */
	QD_TRIAL_DROWNED,    /* rounding could explain any difference */
	QD_TRIAL_ONE_FAILED, /* one gave a value where the other did not */
	QD_TRIAL_INCOMPLETE, /* one gave only some of the other's outputs */
	QD_TRIAL_SAME,
	QD_TRIAL_DIFFERENT
} QdTrialResultKind;

typedef struct QdTrialResult
{
	QdTrialResultKind kind;
	const char *detail; /* a clause: the difference, or which output stood for which; or NULL */
} QdTrialResult;

/* Compares the output_values, to within a tolerance relative to each variable's largest value. */
QdTrialResult qd_compare_outputs(const QdSide sides[2], double tolerance);

#endif
