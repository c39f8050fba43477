/* How many operations stand on each level. levels.c has the idea. */
#ifndef QD_TRACE_LEVELS_H
#define QD_TRACE_LEVELS_H

#include "core/base/memory.h"
#include "core/trace/layout.h"

/* For what an inner loop seldom calls: the caller need not save its registers. */
#if __has_attribute(preserve_most)
#define QD_KEEPS_REGISTERS __attribute__((preserve_most))
#else
#define QD_KEEPS_REGISTERS
#endif
#define QD_SELDOM QD_KEEPS_REGISTERS __attribute__((cold))

#define QD_LOW_LEVELS (QD_TRACE_EXACT_LEVELS + 1)
#define QD_BAND_LEVELS 16
#define QD_WINDOW_BANDS 4096

/* The counters of consecutive high levels. */
typedef struct QdLevelBand
{
	uint64_t number; /* its first level over QD_BAND_LEVELS; 0 for none */
	bool is_late;    /* some of its operations may have gone to the bucket before */
	uint64_t operations[QD_BAND_LEVELS];
} QdLevelBand;

typedef struct QdLevelCounters
{
	uint64_t low[QD_LOW_LEVELS];
	QdLevelBand window[QD_WINDOW_BANDS];
} QdLevelCounters;

extern QdLevelCounters qd_level_counters;

/* Brings this band into the window. */
QD_KEEPS_REGISTERS void qd_fetch_band(uint64_t number);

static QD_INLINE void
qd_count_on_level(uint64_t level, uint64_t operations)
{
	if (__builtin_expect(level < QD_LOW_LEVELS, 1))
	{
		qd_level_counters.low[level] += operations;
		return;
	}

	QdLevelBand *band = &qd_level_counters.window[level / QD_BAND_LEVELS % QD_WINDOW_BANDS];

	if (__builtin_expect(band->number != level / QD_BAND_LEVELS, 0))
		qd_fetch_band(level / QD_BAND_LEVELS);
	band->operations[level % QD_BAND_LEVELS] += operations;
}

/* Counts one operation on each level from the first to before the end. */
void qd_count_on_levels(uint64_t first, uint64_t end);

/* Empties the window into the buckets, so that they can be read. */
void qd_close_levels(void);

/* The low level or the bucket that starts at "first". None of its levels is wider than *bound. */
QdTraceLevels qd_levels_from(uint64_t first, uint64_t height, uint64_t *bound);

#endif
