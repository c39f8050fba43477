/* Copies the stamps of Fortran's values. A derived type's take in its allocatable components. */
#ifndef QD_FORTRAN_COPYING_H
#define QD_FORTRAN_COPYING_H

#include "trace/runtime/fortran/array.h"

/* The stamps of a value that is about to be overwritten or freed. */
typedef struct QdSavedStamps
{
	QdStamp *stamps;
	size_t count;
	size_t capacity;
	size_t element_size;

	/* Components with an assignment of their own are left to that, which is traced. */
	bool skips_defined_assignments;
} QdSavedStamps;

/* Whether an element is all in its own bytes, and assigned by copying them. */
bool qd_is_flat(const QdFortranArray *array);

QdSavedStamps qd_save_stamps(const QdFortranArray *from, bool skips_defined_assignments);

/* Gives them to a copy of that value. A scalar's go to every element. */
void qd_restore_stamps(const QdFortranArray *to, const QdSavedStamps *saved);

/* One element, into an array of the same type whose own copy has been made. */
void qd_copy_element(const char *to, const QdFortranArray *from, size_t position);

/* All elements, or a scalar into each. The two are flat, and do not overlap. */
void qd_copy_elements(const QdFortranArray *to, const QdFortranArray *from);

#endif
