/* What the peers share: each repeats finished kernel jobs with another library, and compares. */
#ifndef QD_PEER_H
#define QD_PEER_H

#include "executor/runtime/host.h"
#include "core/matrix/matrix.h"

/* Makes this the job that the next functions speak of, and returns its kernel's name. */
const char *peer_open_job(const char *id);

/* The matrix of an argument, as stored. That of "result" is the job's result. */
QdMatrix peer_matrix(const char *key);
QdMatrix peer_dense(const char *key);

/* The values of an argument that may also be one number. */
double *peer_field(const char *key, size_t count);

/* The greatest difference over the greatest expected value; infinity for NaN or another pattern. */
double peer_difference(const QdMatrix *expected, const QdMatrix *actual);

#endif
