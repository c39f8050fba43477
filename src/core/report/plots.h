/* What the charts of measures and of levels show. */
#ifndef QD_PLOTS_H
#define QD_PLOTS_H

#include "core/graph/measure.h"
#include "core/model/law.h"
#include "core/report/chart.h"

/* One measure of one algorithm: its samples, and what is known of its formula. */
typedef struct QdGrowth
{
	const char *name;
	QdSamples samples;
	QdLaw law;
	QdFit fit; /* only if there is no law; and zeroed unless qd_wants_model */
} QdGrowth;

/* Whether a model may be worth its search: there is no law, and the samples are few or inexact. */
bool qd_wants_model(const QdGrowth *growth);

/* Points and fitted curves against the parameter x. If that is NULL, the most varied is taken. */
QdChart qd_growth_chart(const QdGrowth *growths, size_t count, const char *metric, const char *x);

/* The operations on each level as an area, with work over height as a line. */
QdChart qd_profile_chart(const QdProfile *profile);

/* The same for a trace, whose runs follow each other from level 1, and are exact up to a level. */
QdChart qd_traced_profile_chart(const QdLevelRuns *runs, uint64_t last_exact, bool is_whole);

/* An algorithm's measures, and the processors on which it is the fastest of its rivals. */
typedef struct QdTimedRival
{
	const char *name;
	double height;
	double work;
	double wins_from;  /* 0 if it never does */
	double wins_until; /* the count at which the next one takes over, or 0 */
} QdTimedRival;

/* Each rival's max(height, work / p) against p, with a rule wherever the winner changes. */
QdChart qd_timing_chart(const QdTimedRival *rivals, size_t count, const char *title);

#endif
