/* What the traces of a run say, as analyses. The formats and the catalog only present it. */
#ifndef QD_TRACE_FINDINGS_H
#define QD_TRACE_FINDINGS_H

#include "core/analysis/analysis.h"
#include "core/trace/run.h"

typedef struct QdTracedProcess
{
	const QdTrace *trace;
	int rank;         /* in MPI, or else its place among the run's processes */
	bool is_finished; /* it was not cut short */
	bool is_whole;    /* finished, and with nothing unseen but MPI's messages */
	QdAnalysis analysis;
} QdTracedProcess;

typedef struct QdTraceFindings
{
	const QdTracedRun *run;
	bool is_mpi;
	int ranks;                            /* those that have no trace here included */
	QD_VECTOR(QdTracedProcess) processes; /* by rank; at least one */
} QdTraceFindings;

/* The params only label the run. Raises an error if nothing at all was measured. */
QdTraceFindings qd_examine_run(QdTracedRun *run, QdParam params);

/* The first of those with the greatest height. */
const QdTracedProcess *qd_tallest_process(const QdTraceFindings *findings);

/* The file that a process gets in place of this one: run.json, run.1.json and so on. */
const char *qd_file_of_process(const QdTraceFindings *findings, const QdTracedProcess *process,
							   const char *path);

/* The same for one rank. */
const char *qd_file_of_rank(int rank, const char *path);

/* The rank of MPI that all the run's processes belong to; or else 0. */
int qd_rank_of_run(const QdTracedRun *run);

/* The levels in at most about this many runs. */
QdLevelRuns qd_coarse_levels(const QdTrace *trace, uint64_t most);

#endif
