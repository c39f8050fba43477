/* What each loop has done with each variable, in all its executions together. */
#include "trace/dependences/search.h"

static QdKeySet keys;
static QD_VECTOR(QdRunFact *) facts;

QdRunFact *
qd_run_fact(QdRunLoop *loop, uint32_t variable)
{
	uint32_t key[] = {loop->number, variable};
	uint32_t number = qd_intern_key(&keys, key, sizeof(key));

	if (number == facts.count)
	{
		QdRunFact **end = &loop->facts;

		qd_push(&facts, QD_ZEROED(QdRunFact, 1));
		facts.items[number]->variable = variable;
		while (*end)
			end = &(*end)->next;
		*end = facts.items[number];
	}
	return facts.items[number];
}

void
qd_add_dependence(QdRunFact *fact, QdDependence dependence)
{
	QdFinding *finding = &fact->finding;

	qd_keep_nearest(&finding->dependences[dependence.kind], !finding->has[dependence.kind],
					dependence);
	finding->has[dependence.kind] = true;
}

void
qd_add_reduction(QdRunFact *fact, QdUpdate update, QdDependence dependence)
{
	QdFinding *finding = &fact->finding;

	/* One clause cannot have two operations, though they are for different elements. */
	if (finding->update != QD_NO_UPDATE && finding->update != update)
	{
		finding->has_exposed_read = true;
		qd_add_dependence(fact, dependence);
	}
	qd_keep_nearest(&finding->between_updates, finding->update == QD_NO_UPDATE, dependence);
	finding->update = update;
}
