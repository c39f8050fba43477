/* The sizes for a study that was not told which to build. */
#ifndef QD_STUDY_SIZES_H
#define QD_STUDY_SIZES_H

#include "core/program/sizes/search.h"

/*
 * An array of the request's params, completed in many ways on this share of a study's budget. It is
 * empty if nothing is missing that can be chosen. If the program builds at no choice, that error is
 * raised.
 */
QdParam qd_choose_study_sizes(const QdBuildRequest *request, double share);

#endif
