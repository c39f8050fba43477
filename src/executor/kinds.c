/* The kinds of job that the executor runs. */
#include "executor/determinant.h"
#include "executor/kernels/skeleton/kernel.h"

const QdJobKind qd_job_kinds[] = {
	{"instance", qd_plan_instance_job, qd_run_instance_job},
	{"batch", qd_plan_batch_job, qd_run_batch_job},
	{"kernel", qd_plan_kernel_job, qd_run_kernel_job},
};

const int qd_job_kind_count = QD_LENGTH(qd_job_kinds);
