#include "core/loops/judgement.h"

#include "core/base/sort.h"

void
qd_add_accesses(QdUsage *usage, const QdFinding *finding)
{
	usage->is_read |= finding->is_read;
	usage->has_exposed_read |= finding->has_exposed_read;
	usage->reuses_places |= finding->has[QD_ANTI] || finding->has[QD_OUTPUT_DEPENDENCE];
}

static int64_t
least_distance(const QdFinding *finding, int64_t so_far)
{
	for (QdDependenceKind kind = QD_FLOW; kind <= QD_OUTPUT_DEPENDENCE; kind++)
	{
		int64_t distance = finding->has[kind] ? finding->dependences[kind].distance : 0;

		if (distance > 0 && (so_far == 0 || distance < so_far))
			so_far = distance;
	}
	return so_far;
}

/* The dependence to show is the first that needs the gravest role, and a flow if there is one. */
void
qd_add_role(QdUsage *usage, const QdFinding *finding, QdRole role, QdDependence dependence)
{
	bool is_graver = usage->roles < 1U << role;
	int64_t distance = is_graver || usage->dependence.distance == 0 ? dependence.distance
																	: usage->dependence.distance;

	if (is_graver || (role == QD_ROLE_CARRIED && dependence.kind < usage->dependence.kind))
		usage->dependence = dependence;
	usage->dependence.distance = least_distance(finding, distance);
	if (role == QD_ROLE_REDUCED && usage->update != QD_NO_UPDATE &&
		usage->update != finding->update)
		role = QD_ROLE_CARRIED;
	if (role == QD_ROLE_REDUCED)
		usage->update = finding->update;
	usage->roles |= 1U << role;
	usage->is_irregular |= finding->is_irregular || !finding->inner_loop ||
						   (usage->inner_loop && usage->inner_loop != finding->inner_loop);
	usage->inner_loop = finding->inner_loop;
}

bool
qd_is_only_scratch(const QdUsage *usage)
{
	return usage->roles == 1U << QD_ROLE_PRIVATE && !usage->has_exposed_read;
}

QdRole
qd_final_role(const QdUsage *usage, QdSurroundings surroundings)
{
	if (usage->roles == 1U << QD_ROLE_COUNTER)
		return QD_ROLE_COUNTER;
	if (usage->roles == 1U << QD_ROLE_REDUCED)
		return QD_ROLE_REDUCED;
	if (!qd_is_only_scratch(usage))
		return QD_ROLE_CARRIED;
	if (surroundings.is_declared_inside)
		return QD_ROLE_PRIVATE;

	/* Nobody can give a thread its own static state; and what is only written is no scratch. */
	if (surroundings.is_unnamed_static || (surroundings.may_be_result && !usage->is_read))
		return QD_ROLE_CARRIED;
	if (!surroundings.is_used_after)
		return QD_ROLE_PRIVATE;
	return surroundings.is_left_whole ? QD_ROLE_LAST_PRIVATE : QD_ROLE_CARRIED;
}

void
qd_weigh(QdEvidence *evidence, const QdUsage *usage, QdRole role, bool is_array)
{
	if (role < QD_ROLE_REDUCED)
		return;
	evidence->has_carried |= role == QD_ROLE_CARRIED;
	evidence->has_reduced |= role == QD_ROLE_REDUCED;
	evidence->is_irregular |= usage->is_irregular || !is_array ||
							  (evidence->inner_loop && usage->inner_loop != evidence->inner_loop);
	evidence->inner_loop = usage->inner_loop;
}

static bool
is_obstructed(const QdEvidence *evidence)
{
	return evidence->obstacle != QD_NO_OBSTACLE || evidence->has_other_exit;
}

QdVerdict
qd_verdict_on(const QdEvidence *loop, const QdEvidence *inner)
{
	if (loop->most_iterations < 2 && loop->obstacle == QD_NO_OBSTACLE)
		return QD_LOOP_UNKNOWN;
	if (is_obstructed(loop))
		return QD_LOOP_SEQUENTIAL;
	if (!loop->has_carried)
		return loop->has_reduced ? QD_LOOP_REDUCTION : QD_LOOP_PARALLEL;

	/* Diagonals are worth having only if the inner loop is not parallel as it is. */
	return !loop->is_irregular && inner && !is_obstructed(inner) && inner->has_carried
			   ? QD_LOOP_WAVEFRONT
			   : QD_LOOP_SEQUENTIAL;
}

/* Diagonals are half as long as rows, on average. */
double
qd_gain(QdVerdict verdict, double saving)
{
	return verdict > QD_LOOP_WAVEFRONT ? 0
									   : QD_MIN(saving, 1) / (verdict == QD_LOOP_WAVEFRONT ? 2 : 1);
}

static int
compare_gains(uint32_t a, uint32_t b, const void *context)
{
	const QdStanding *standings = context;

	if (standings[a].gain != standings[b].gain)
		return QD_COMPARE(standings[b].gain, standings[a].gain);
	if (standings[a].share != standings[b].share)
		return QD_COMPARE(standings[b].share, standings[a].share);
	return QD_COMPARE(standings[a].depth, standings[b].depth);
}

uint32_t *
qd_rank_by_gain(const QdStanding *standings, size_t count)
{
	return qd_sorted_ids(count, compare_gains, standings);
}
