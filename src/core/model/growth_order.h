/* The order of growth of a measure that has no exact formula. */
#ifndef QD_GROWTH_ORDER_H
#define QD_GROWTH_ORDER_H

#include "core/model/fit.h"

/* "Θ(n²·log₂ n)" or "2^Θ(n)"; NULL unless the samples show it clearly. */
const char *qd_order_of_growth(const QdSamples *samples, QdNotation notation);

#endif
