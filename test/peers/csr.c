/* Usage: csr JOB. Writes the arrays of a sparse product's a, b and result, for NumPy to read. */
#include <stdio.h>

#include "peers/peer.h"

int
main(int count, char **arguments)
{
	const char *const keys[] = {"a", "b", "result"};

	peer_open_job(arguments[count - 1]);
	for (size_t i = 0; i < QD_LENGTH(keys); i++)
	{
		QdMatrix matrix = peer_matrix(keys[i]);

		fwrite((size_t[]){matrix.rows, matrix.columns}, sizeof(size_t), 2, stdout);
		fwrite(matrix.starts, sizeof(size_t), matrix.rows + 1, stdout);
		fwrite(matrix.indices, sizeof(uint32_t), qd_entry_count(&matrix), stdout);
		fwrite(matrix.values, sizeof(double), qd_entry_count(&matrix), stdout);
	}
	return 0;
}
