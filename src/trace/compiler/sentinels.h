/* Fortran's lines that only an OpenMP compiler reads, such as "!$ use omp_lib". */
#ifndef QD_COMPILER_SENTINELS_H
#define QD_COMPILER_SENTINELS_H

/* A copy of the source in which they are ordinary lines; or the source itself, if it has none. */
const char *qd_uncover_sentinels(const char *path);

#endif
