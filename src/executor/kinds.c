#include "executor/kinds.h"

const QdJobKind qd_job_kinds[] = {
	{.name = "instance", .plan = qd_plan_instance_job, .run = qd_run_instance_job},
	{.name = "batch", .plan = qd_plan_batch_job, .run = qd_run_batch_job},
	{.name = "kernel", .plan = qd_plan_kernel_job, .run = qd_run_kernel_job},
};

int
qd_find_job_kind(const char *name)
{
	for (size_t i = 0; i < QD_LENGTH(qd_job_kinds); i++)
		if (strcmp(qd_job_kinds[i].name, name) == 0)
			return (int) i;
	qd_fail(QD_UNSUPPORTED, "this executor does not know the job's kind",
			.hint = "Use an executor of the same version as the extension.");
}
