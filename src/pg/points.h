/*
 * Stored points, each a value at some params, and the samples that the core fits a formula to.
 *
 * A formula knows only numbers, so the params {"n": 8, "A": {"rows": 3, "p": [0, 2]}, "f": "cube"}
 * are first flattened to {"n": 8, "A.rows": 3, "A.p": [], "f": "cube"}. Then n and A.rows can be
 * variables. A string or a null, as f is, selects a variant of the algorithm, which may well have a
 * formula of its own. Arrays are passed over, since they change along with the sizes.
 */
#ifndef QD_POINTS_H
#define QD_POINTS_H

#include "pg/elements.h"

#include "utils/jsonb.h"

#include "core/model/fit.h"

typedef struct QdStoredPoint
{
	Jsonb *params; /* flattened */
	Jsonb *nested; /* the same, as they were given */
	double value;
} QdStoredPoint;

typedef QD_VECTOR(QdStoredPoint) QdStoredPoints;

/* Leaves out the points that have a null, or a value that is not finite. */
QdStoredPoints qd_points_of(QdElements params, QdElements values);

/* The variables are the numbers that all the points' params have. */
QdSamples qd_samples_of(QdStoredPoints points);

/* Puts each field of a nested object under its path, such as "A.rows", and empties the arrays. */
Jsonb *qd_flatten_params(Jsonb *params);

/* NaN unless the params have a number under this name, which is in the database's encoding. */
double qd_number_in(Jsonb *params, const char *name);

/* In UTF-8, a parameter by which two flattened params select different variants; or NULL. */
const char *qd_variant_difference(Jsonb *a, Jsonb *b);

#endif
