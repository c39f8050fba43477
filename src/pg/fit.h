/* Fits and laws that last from call to call, since a query asks for one formula row after row. */
#ifndef QD_PG_FIT_H
#define QD_PG_FIT_H

#include "core/model/law.h"
#include "core/program/sizes/search.h"

/* qd_fit and qd_law_of_stored, with their latest answers cached. */
QdFit qd_cached_fit(const QdSamples *samples);
QdLaw qd_cached_law(const QdSamples *samples);

/* The cached fit after qd_try_to_refute, for a metric by its name. */
QdFit qd_cached_checked_fit(const QdSamples *samples, const QdBuildRequest *request,
							const char *metric);

#endif
