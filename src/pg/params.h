/* The jsonb object that gives a program its parameters. */
#ifndef QD_PG_PARAMS_H
#define QD_PG_PARAMS_H

#include "pg/call.h"

#include "utils/jsonb.h"

#include "core/program/program.h"

/* The same values in the core's form, and in UTF-8. Fails unless they are an object. */
QdParam qd_read_params(Jsonb *params);

/*
 * Writes "8" and 8.0 as 8, so that one size has one key in the catalog. It knows no program, so a
 * string of digits that was meant for a char * becomes a number too, which a build then refuses.
 */
Jsonb *qd_canonical_params(Jsonb *params);

/* The parameter "iterations", or 0. */
int64 qd_iterations_of(Jsonb *params);

#endif
