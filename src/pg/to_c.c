/* A determinant as C source. */
#include "pg/determinant.h"

#include "core/text/text.h"

QD_FUNCTION(qdet_to_c)
{
	MemoryContext caller = qd_enter();
	QdGraph graph = qd_graph_of(PG_GETARG_DATUM(0));
	QdBuffer c = {0};

	qd_write_c(&graph, &c);
	return qd_leave_with_text(caller, &c);
}
