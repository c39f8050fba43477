/* Between qdet.determinant values and the core's graphs. */
#ifndef QD_DETERMINANT_H
#define QD_DETERMINANT_H

#include "pg/call.h"

#include "core/graph/measure.h"

/* Unpacks a value. For use between qd_enter and qd_leave. */
QdGraph qd_graph_of(Datum determinant);

/* Packs the graph as the call's result, in place of qd_leave. Fails if no dump could hold it. */
Datum qd_leave_with_graph(MemoryContext caller, const QdGraph *graph);

/* Reads only the start of the value. */
QdMeasures qd_measures_of(Datum determinant);

/* The columns of qdet.measure, in order. */
#define QD_MEASURE_COLUMNS 9

/* Balances the determinant, and fills in those columns. With is_limited, qdet.max_memory holds. */
void qd_measure_columns(Datum determinant, bool is_limited, Datum values[QD_MEASURE_COLUMNS]);

#endif
