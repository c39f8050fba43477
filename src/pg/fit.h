/* Fits that last from call to call. */
#ifndef QD_PG_FIT_H
#define QD_PG_FIT_H

#include "core/model/fit.h"

/* qd_fit, with its latest answers cached, since a query asks for one formula row after row. */
QdFit qd_cached_fit(const QdSamples *samples);

#endif
