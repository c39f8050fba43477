#include "pg/call.h"

#include <limits.h>

#include "utils/guc.h"

#include "pg/settings.h"

PG_MODULE_MAGIC;

QdLimits qd_limits;
int qd_max_memory;
int qd_max_matrix_size;

void _PG_init(void); /* NOLINT(bugprone-reserved-identifier) */

void
_PG_init(void)
{
	DefineCustomIntVariable("qdet.max_operations",
							"The most operations, and the most lines, that a build may make.", NULL,
							&qd_limits.operations, QD_DEFAULT_LIMITS.operations, 1, QD_MAX_NODES,
							PGC_USERSET, 0, NULL, NULL, NULL);
	DefineCustomIntVariable("qdet.max_paths", "The most paths that a build may split into.", NULL,
							&qd_limits.paths, QD_DEFAULT_LIMITS.paths, 1, QD_MAX_NODES, PGC_USERSET,
							0, NULL, NULL, NULL);
	DefineCustomIntVariable("qdet.max_steps", "The most instructions that a build may run.", NULL,
							&qd_limits.steps, QD_DEFAULT_LIMITS.steps, 1, INT_MAX, PGC_USERSET, 0,
							NULL, NULL, NULL);
	DefineCustomIntVariable("qdet.max_memory", "The most memory that a build may reserve.", NULL,
							&qd_max_memory, 4 << 20, 1024, MAX_KILOBYTES, PGC_SUSET, GUC_UNIT_KB,
							NULL, NULL, NULL);
	DefineCustomIntVariable("qdet.max_matrix_size", "The largest matrix that a function may store.",
							NULL, &qd_max_matrix_size, 32 << 10, 1, INT_MAX, PGC_SUSET, GUC_UNIT_MB,
							NULL, NULL, NULL);
	MarkGUCPrefixReserved("qdet");
}
