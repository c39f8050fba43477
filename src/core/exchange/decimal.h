/* Doubles from and to decimal text, with the results of strtod and printf, and several times as
 * fast. */
#ifndef QD_DECIMAL_H
#define QD_DECIMAL_H

#include "core/exchange/lines.h"

/*
 * Reads a plain number such as -1.5e3 with this decimal mark, and returns where it ends. Returns
 * NULL if there is none, or if it is beyond the quick way. The text must end in some other byte.
 */
const char *qd_scan_decimal(const char *text, char mark, double *number);

/*
 * Tells whether the whole word is a number that a double can hold. It may also be NaN or Inf, and
 * have Fortran's exponent D or a typographic minus.
 */
bool qd_parse_decimal(QdSpan word, double *number);

/* Appends what qd_append_number does. */
void qd_append_decimal(QdBuffer *text, double number);

#endif
