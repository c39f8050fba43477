#include "cli/analysis/save.h"

#include "cli/support/messages.h"
#include "cli/support/progress.h"
#include "core/graph/stored.h"
#include "core/text/text.h"

/* A determinant from a file must not pass for the build of an algorithm's program. */
static const char store_algorithm[] =
	"INSERT INTO qdet.algorithms AS a (name, program, branches, entry) VALUES ($1, $2, $3, $4) "
	"ON CONFLICT (name) DO UPDATE SET (program, branches, entry) = "
	"(excluded.program, excluded.branches, excluded.entry) "
	"WHERE excluded.program IS NOT NULL OR a.program IS NULL";

static const char store_determinant[] =
	"INSERT INTO qdet.determinants (algorithm_id, params, determinant) "
	"VALUES (qdet.algorithm_id($1), $2, $3) "
	"ON CONFLICT (algorithm_id, params) DO UPDATE SET determinant = excluded.determinant";

static void
save_algorithm(PGconn *connection, const char *name, const QdAnalysis *analysis)
{
	const QdInput *input = analysis->input;

	/* A flowchart's usual mode stays null, so that saving it as SQL stored it changes nothing. */
	bool is_usual = input->kind == QD_INPUT_FLOWCHART && strcmp(analysis->branches, "split") == 0;
	QdStatement statement = {
		.sql = store_algorithm,
		.count = 4,
		.values = {name, input->kind == QD_INPUT_DETERMINANT ? NULL : input->text,
				   is_usual ? NULL : analysis->branches, analysis->entry.name}};

	if (qd_execute(connection, statement) == 0)
		qd_fail(QD_BAD_ARGUMENT,
				.message = qd_format("algorithm \"%s\" has a program, which did not make this "
									 "determinant",
									 name),
				.hint = "Save it under another name.");
}

static void
save_determinant(PGconn *connection, const char *name, const QdAnalysis *analysis)
{
	QdBuffer params = {0};
	QdBuffer stored = {0};

	qd_append_param_json(&params, &analysis->params);
	qd_pack(&analysis->graph, &stored);
	if (stored.count > QD_MAX_TEXT_SIZE)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "determinant is too large to store",
				.hint = "Use smaller parameters.");
	qd_execute(connection, (QdStatement){.sql = store_determinant,
										 .count = 3,
										 .values = {name, qd_string(&params), stored.items},
										 .binary_lengths[2] = (int) stored.count});
}

void
qd_save_analysis(PGconn *connection, const char *name, const QdAnalysis *analysis)
{
	qd_set_activity("saving %s", name);
	qd_execute(connection, (QdStatement){.sql = "BEGIN"});
	qd_execute(connection, (QdStatement){.sql = "SET LOCAL search_path = pg_catalog, pg_temp"});
	save_algorithm(connection, name, analysis);
	save_determinant(connection, name, analysis);
	qd_execute(connection, (QdStatement){.sql = "COMMIT"});
	qd_remark("saved as algorithm \"%s\" in database \"%s\"", name, PQdb(connection));
}
