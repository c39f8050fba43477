/*
 * The settings.
 *
 * Until this library is loaded, the server keeps each as a placeholder that anyone may set. When
 * the setting is then defined, the server drops a placeholder's value, with a mere warning, in two
 * cases. Each would put our default in place of the administrator's ceiling:
 *
 * - A role without the right has set it in its connection's options, which overwrites the ceiling.
 *   We refuse every call on that connection.
 * - A parallel query is running, in which nothing may be set. We put off the definitions until a
 *   later call, and meanwhile read the placeholders ourselves.
 */
#include "pg/call.h"

#include <limits.h>

#include "access/xact.h"
#include "utils/acl.h"
#include "utils/guc_tables.h"

#include "pg/rebind.h"
#include "pg/settings.h"

PG_MODULE_MAGIC;

QdLimits qd_limits;
int qd_max_memory;
int qd_session_max_memory;
int qd_max_matrix_size;

/* Only SQL reads it, by qdet.wants_scratch(). */
static bool scratch;

typedef struct Setting
{
	const char *name;
	const char *description;
	int *variable;
	int boot_value;
	int min;
	int max;
	GucContext context;
	int unit;
} Setting;

/* NULL if nobody has set it. */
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

/* Fails if a value of an administrator's setting came from a role that may not set it. */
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
 * Checks the value that RESET would restore. A connection's options overwrite that, where a SET
 * only hides it, and the server itself undoes a SET that had no right.
 */
static void
check_placeholder(const Setting *setting)
{
	const struct config_generic *placeholder = find_placeholder(setting->name);

	if (placeholder)
		require_right(setting, placeholder->reset_source, placeholder->reset_scontext,
					  placeholder->reset_srole);
}

/* Sets the variable from the placeholder's current value, without defining the setting. */
static void
read_placeholder(const Setting *setting)
{
	const struct config_generic *placeholder = find_placeholder(setting->name);
	const char *text = GetConfigOption(setting->name, true, false);
	int value;

	if (placeholder)
		require_right(setting, placeholder->source, placeholder->scontext, placeholder->srole);

	bool is_valid = text && parse_int(text, &value, setting->unit, NULL) && value >= setting->min &&
					value <= setting->max;

	*setting->variable = is_valid ? value : setting->boot_value;
}

/* Registers the setting, which takes over its placeholder's value. */
static void
define_setting(const Setting *setting)
{
	*setting->variable = setting->boot_value;
	DefineCustomIntVariable(setting->name, setting->description, NULL, setting->variable,
							setting->boot_value, setting->min, setting->max, setting->context,
							setting->unit, NULL, NULL, NULL);
}

/* The table is here because QD_DEFAULT_LIMITS is not a constant expression. */
static void
for_each_setting(void (*visit)(const Setting *))
{
	const Setting settings[] = {
		{.name = "qdet.max_operations",
		 .description = "The most operations, and the most lines, that a build may make.",
		 .variable = &qd_limits.operations,
		 .boot_value = QD_DEFAULT_LIMITS.operations,
		 .min = 1,
		 .max = QD_MAX_NODES,
		 .context = PGC_USERSET},
		{.name = "qdet.max_paths",
		 .description = "The most paths that a build may split into.",
		 .variable = &qd_limits.paths,
		 .boot_value = QD_DEFAULT_LIMITS.paths,
		 .min = 1,
		 .max = QD_MAX_NODES,
		 .context = PGC_USERSET},
		{.name = "qdet.max_steps",
		 .description = "The most instructions that a build may run.",
		 .variable = &qd_limits.steps,
		 .boot_value = QD_DEFAULT_LIMITS.steps,
		 .min = 1,
		 .max = INT_MAX,
		 .context = PGC_USERSET},
		{.name = "qdet.max_memory",
		 .description = "The most memory that a call may reserve.",
		 .variable = &qd_max_memory,
		 .boot_value = 4 << 20,
		 .min = 1024,
		 .max = MAX_KILOBYTES,
		 .context = PGC_SUSET,
		 .unit = GUC_UNIT_KB},
		{.name = "qdet.session_max_memory",
		 .description = "Lowers qdet.max_memory, for a client that acts for others.",
		 .variable = &qd_session_max_memory,
		 .boot_value = MAX_KILOBYTES,
		 .min = 1024,
		 .max = MAX_KILOBYTES,
		 .context = PGC_USERSET,
		 .unit = GUC_UNIT_KB},
		{.name = "qdet.max_matrix_size",
		 .description = "The largest matrix that a function may store.",
		 .variable = &qd_max_matrix_size,
		 .boot_value = 32 << 10,
		 .min = 1,
		 .max = INT_MAX,
		 .context = PGC_SUSET,
		 .unit = GUC_UNIT_MB},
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
	for_each_setting(define_setting);
	DefineCustomBoolVariable("qdet.scratch",
							 "Whether new matrices and the results of new jobs skip the "
							 "write-ahead log.",
							 NULL, &scratch, false, PGC_USERSET, 0, NULL, NULL, NULL);
	MarkGUCPrefixReserved("qdet");
	are_defined = true;
}

void _PG_init(void); /* NOLINT(bugprone-reserved-identifier) */

void
_PG_init(void)
{
	qd_bind_jansson();
	qd_load_settings();
}
