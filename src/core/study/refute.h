/* A quick try at refuting a formula that was fitted to stored sizes, by building others. */
#ifndef QD_REFUTE_H
#define QD_REFUTE_H

#include "core/model/fit.h"
#include "core/program/sizes/search.h"
#include "core/study/metric.h"

/*
 * Makes an exact fit QD_REFUTED if a build contradicts it, or else may note an unseen turn. The
 * request has the params of one of the samples. Params that all the samples share stay as they are.
 */
void qd_try_to_refute(QdFit *fit, const QdSamples *samples, const QdBuildRequest *request,
					  QdMetric metric);

#endif
