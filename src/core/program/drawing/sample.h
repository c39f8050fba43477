/* Finds sizes at which a program's graph makes a good picture. */
#ifndef QD_SAMPLE_H
#define QD_SAMPLE_H

#include "core/program/explain.h"

typedef struct QdGraphSample
{
	bool is_found; /* false if no size builds, or none can be drawn */
	QdParam params;
	QdExplanation explanation;
} QdGraphSample;

/* Tries the options' params with their integers made small. The program's errors are not raised. */
QdGraphSample qd_sample_graph(const QdSource *source, const char *entry, QdBuildOptions options);

#endif
