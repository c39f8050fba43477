/*
 * For models: functions that stand in for those of a library, or follow them, to do to the stamps
 * what the library does to the numbers. abi.h says how they are named.
 */
#ifndef QD_TRACE_MODEL_H
#define QD_TRACE_MODEL_H

#include "trace/runtime/shadow.h"

extern QdCrossing qd_crossing;

/* The stamp of the number at this address. */
static inline QdStamp
qd_load_shadow(const void *address)
{
	return *qd_shadow_of(address);
}

static inline void
qd_store_shadow(const void *address, QdStamp stamp)
{
	qd_update_stamp(qd_shadow_of(address), stamp);
}

/* The stamp of an argument, from 0. That of a pointer is the stamp of the index that it came from.
 */
static inline QdStamp
qd_argument(int position)
{
	return qd_crossing.arguments[0][position];
}

/* Cell 0 is a number or a real part, and cell 1 an imaginary part. They start out on level 0. */
static inline void
qd_set_result(int cell, QdStamp stamp)
{
	qd_crossing.results[cell] = stamp;
}

/* Counts one operation on the line of the call. One with a single operand takes it twice. */
QdStamp qd_operate(QdChain chain, QdStamp a, QdStamp b);

/* Reports this call as a gap after all, for a case that the model does not cover. */
void qd_give_up_on_call(void);

/* Further arguments do no harm, so one function serves all that begin alike. */
#define QD_ALSO_AFTER(name, like)                                                                  \
	extern __typeof__(qd_after_##like) qd_after_##name __attribute__((alias("qd_after_" #like)))

#endif
