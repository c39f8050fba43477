/* Many inputs or outputs in a few words. */
#ifndef QD_RANGES_H
#define QD_RANGES_H

#include "core/graph/graph.h"
#include "core/program/preprocessor/bundle.h"

/*
 * A phrase for each array or field, in the order of their first elements: "alpha", "p(1..8).x", or
 * "36 of L(1..8,1..8)" where the elements do not fill their ranges.
 */
QdCStrings qd_summarise_names(const QdName *names, uint32_t count);

#endif
