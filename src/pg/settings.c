/*
 * The settings.
 *
 * Until this library is loaded, the server keeps each as a placeholder that anyone may set. When a
 * setting is defined, the server drops a placeholder's value with a mere warning if its role had no
 * right to set it, or if a parallel query is running. The default would then stand in for the
 * administrator's ceiling, so both cases are dealt with here first.
 */
#include "pg/call.h"

#include <limits.h>

#include "access/xact.h"
#include "utils/acl.h"
#include "utils/guc_tables.h"

#include "pg/settings.h"

PG_MODULE_MAGIC;

QdLimits qd_limits;
int qd_max_memory;
int qd_max_matrix_size;

typedef struct Setting
{
	const char *name;
	const char *description;
	int *variable;
	int usual;
	int least;
	int most;
	GucContext context;
	int unit;
} Setting;

static const struct config_generic *
find_placeholder(const char *name)
{
#if PG_VERSION_NUM >= 160000
	return find_option(name, false, true, ERROR);
#else
	struct config_generic **variables = get_guc_variables();

	for (int i = 0; i < GetNumConfigOptions(); i++)
		if (pg_strcasecmp(variables[i]->name, name) == 0)
			return variables[i];
	return NULL;
#endif
}

static void
require_right(const Setting *setting, GucSource source, GucContext context, Oid role)
{
	if (setting->context == PGC_SUSET && source != PGC_S_DEFAULT &&
		(context == PGC_USERSET || context == PGC_BACKEND) &&
		pg_parameter_aclcheck(setting->name, role, ACL_SET) != ACLCHECK_OK)
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("permission denied to set parameter \"%s\"", setting->name),
				errhint("Connect again, and leave it as the administrator set it."));
}

/*
 * A connection's options take the place of the administrator's value, where a SET only covers it.
 */
static void
check_placeholder(const Setting *setting)
{
	const struct config_generic *placeholder = find_placeholder(setting->name);

	if (placeholder)
		require_right(setting, placeholder->reset_source, placeholder->reset_scontext,
					  placeholder->reset_srole);
}

static void
read_placeholder(const Setting *setting)
{
	const struct config_generic *placeholder = find_placeholder(setting->name);
	const char *text = GetConfigOption(setting->name, true, false);
	int value;

	if (placeholder)
		require_right(setting, placeholder->source, placeholder->scontext, placeholder->srole);

	bool is_valid = text && parse_int(text, &value, setting->unit, NULL) &&
					value >= setting->least && value <= setting->most;

	*setting->variable = is_valid ? value : setting->usual;
}

static void
define(const Setting *setting)
{
	*setting->variable = setting->usual;
	DefineCustomIntVariable(setting->name, setting->description, NULL, setting->variable,
							setting->usual, setting->least, setting->most, setting->context,
							setting->unit, NULL, NULL, NULL);
}

static void
for_each_setting(void (*visit)(const Setting *))
{
	const Setting settings[] = {
		{"qdet.max_operations", "The most operations, and the most lines, that a build may make.",
		 &qd_limits.operations, QD_DEFAULT_LIMITS.operations, 1, QD_MAX_NODES, PGC_USERSET, 0},
		{"qdet.max_paths", "The most paths that a build may split into.", &qd_limits.paths,
		 QD_DEFAULT_LIMITS.paths, 1, QD_MAX_NODES, PGC_USERSET, 0},
		{"qdet.max_steps", "The most instructions that a build may run.", &qd_limits.steps,
		 QD_DEFAULT_LIMITS.steps, 1, INT_MAX, PGC_USERSET, 0},
		{"qdet.max_memory", "The most memory that a call may reserve.", &qd_max_memory, 4 << 20,
		 1024, MAX_KILOBYTES, PGC_SUSET, GUC_UNIT_KB},
		{"qdet.max_matrix_size", "The largest matrix that a function may store.",
		 &qd_max_matrix_size, 32 << 10, 1, INT_MAX, PGC_SUSET, GUC_UNIT_MB},
	};

	for (size_t i = 0; i < QD_LENGTH(settings); i++)
		visit(&settings[i]);
}

void
qd_load_settings(void)
{
	static bool are_defined;

	if (are_defined)
		return;
	if (IsInParallelMode())
	{
		for_each_setting(read_placeholder);
		return;
	}
	for_each_setting(check_placeholder);
	for_each_setting(define);
	MarkGUCPrefixReserved("qdet");
	are_defined = true;
}

void _PG_init(void); /* NOLINT(bugprone-reserved-identifier) */

void
_PG_init(void)
{
	qd_load_settings();
}
