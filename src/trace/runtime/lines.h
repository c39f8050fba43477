/* Adds up the expressions' work, and their shares of the critical path, by source line. */
#ifndef QD_TRACE_LINES_H
#define QD_TRACE_LINES_H

#include "trace/runtime/abi.h"

typedef struct QdLineTotal
{
	const QdOrigin *origin;
	uint64_t work;
	uint64_t critical;
	double share; /* the same before rounding */
} QdLineTotal;

typedef struct QdLineTotals
{
	QdLineTotal *items;
	size_t count;
	bool is_estimate;
} QdLineTotals;

/* Takes the highest level word and the profile's work, which the totals add up to. */
QdLineTotals qd_total_lines(uint64_t top, uint64_t work);

#endif
