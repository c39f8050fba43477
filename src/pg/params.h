/* The jsonb object that gives a program its parameters. */
#ifndef QD_PARAMS_H
#define QD_PARAMS_H

#include "pg/call.h"

#include "utils/jsonb.h"

#include "core/program/build.h"

/* Sets the options' arguments. */
void qd_read_params(Jsonb *params, QdBuildOptions *options);

/* Writes "8" and 8.0 as 8, so that one size has one key in the catalog. */
Jsonb *qd_canonical_params(Jsonb *params);

/* The parameter "iterations", or 0. */
int64 qd_iterations_of(Jsonb *params);

#endif
