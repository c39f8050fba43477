/* Usage: graphblas JOB. Repeats a sparse product, and prints its id, the seconds and the
 * difference. */
#include <GraphBLAS.h>
#include <stdio.h>

#include "peers/peer.h"

static void
check(GrB_Info info)
{
	if (info != GrB_SUCCESS)
		qd_fail(QD_UNDEFINED_RESULT, .message = qd_format("GraphBLAS failed with %d", info));
}

static GrB_Matrix
imported(QdMatrix matrix)
{
	size_t entries = qd_entry_count(&matrix);
	GrB_Index *indices = QD_NEW(GrB_Index, entries);
	GrB_Matrix result;

	for (size_t i = 0; i < entries; i++)
		indices[i] = matrix.indices[i];
	check(GrB_Matrix_import_FP64(&result, GrB_FP64, matrix.rows, matrix.columns, matrix.starts,
								 indices, matrix.values, matrix.rows + 1, entries, entries,
								 GrB_CSR_FORMAT));
	check(GrB_Matrix_wait(result, GrB_MATERIALIZE));
	return result;
}

static QdMatrix
exported(GrB_Matrix matrix, size_t rows, size_t columns)
{
	GrB_Index entries;

	check(GrB_Matrix_wait(matrix, GrB_MATERIALIZE));
	check(GrB_Matrix_nvals(&entries, matrix));

	QdMatrix result = qd_sparse_matrix(rows, columns, entries);
	GrB_Index *indices = QD_NEW(GrB_Index, entries);

	check(GrB_Matrix_export_FP64(result.starts, indices, result.values, &(GrB_Index){rows + 1},
								 &(GrB_Index){entries}, &(GrB_Index){entries}, GrB_CSR_FORMAT,
								 matrix));
	for (size_t i = 0; i < entries; i++)
		result.indices[i] = (uint32_t) indices[i];
	return result;
}

int
main(int count, char **arguments)
{
	peer_open_job(arguments[count - 1]);
	check(GrB_init(GrB_NONBLOCKING));

	QdMatrix actual = peer_matrix("result");
	GrB_Matrix a = imported(peer_matrix("a"));
	GrB_Matrix b = imported(peer_matrix("b"));
	GrB_Matrix c;

	check(GrB_Matrix_new(&c, GrB_FP64, actual.rows, actual.columns));

	/* It may leave the sorting of each row for later, which is then not counted against it. */
	double start = qd_now();

	check(GrB_mxm(c, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, a, b, NULL));

	double seconds = qd_now() - start;
	QdMatrix expected = exported(c, actual.rows, actual.columns);

	printf("%s %g %g\n", arguments[count - 1], seconds, peer_difference(&expected, &actual));
	return 0;
}
