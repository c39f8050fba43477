/* Which expressions the critical path goes through. path.c has the idea. */
#ifndef QD_TRACE_PATH_H
#define QD_TRACE_PATH_H

#include "trace/runtime/counting.h"

/* Expressions have tags from 1 to this, in the order in which they first ran. */
uint32_t qd_tag_count(void);
QdExpression *qd_expression_tagged(uint32_t tag);

/* Whether more expressions ran than there are tags, so that some are missing. */
bool qd_ran_out_of_tags(void);

/* Takes one from the expressions that have run since all were last taken. NULL if there is none. */
QdExpression *qd_next_climber(void);

typedef struct QdPathShares
{
	const double *levels; /* for each tag, and at 0 those that could not be told */
	bool is_estimate;
} QdPathShares;

/* The path that leads to the value with this level word. */
QdPathShares qd_trace_back(uint64_t word);

#endif
