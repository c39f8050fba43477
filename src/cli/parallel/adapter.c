/*
 * The adapter stands in the entry's own file, so it can name static functions and variables. It
 * passes every pointer as a void *, and so spells no type but that of a struct. For
 * "static double f(int n, double a[n][n])", which uses the global g, it is
 *
 *     void qdet_call(void **v) { RESULT(v[2], f(*(int *) v[0], *(void **) v[1])); }
 *     void qdet_locate(void **v) { v[3] = &g; }
 */
#include "cli/parallel/adapter.h"

#include "core/program/c/unit.h"

static const char *const scalar_names[] = {
	[QD_BOOL] = "_Bool",      [QD_INT8] = "signed char",      [QD_UINT8] = "unsigned char",
	[QD_INT16] = "short",     [QD_UINT16] = "unsigned short", [QD_INT32] = "int",
	[QD_UINT32] = "unsigned", [QD_INT64] = "long long",       [QD_UINT64] = "unsigned long long",
	[QD_FLOAT] = "float",     [QD_DOUBLE] = "double",         [QD_ADDRESS] = "void *"};

static const QdParameter *
parameter_named(const QdProgram *program, const char *name)
{
	for (size_t i = 0; i < program->parameters.count; i++)
		if (strcmp(program->parameters.items[i].name, name) == 0)
			return &program->parameters.items[i];
	return NULL;
}

/* The tokens of a type, without a storage class. */
static const char *
spell_type(const QdCToken *token, const QdCToken *end)
{
	QdBuffer text = {0};

	for (; token < end; token++)
		if (!qd_c_is(token, "register"))
			qd_append_format(&text, "%s ", token->text);
	return qd_string(&text);
}

/* Adds the argument that is declared from start to end, and returns C for its value. */
static const char *
add_argument(QdAdapter *adapter, const QdCToken *start, const QdCToken *end, const QdParam *params)
{
	const QdCToken *name = start;
	size_t number = adapter->variables.count;

	while (name < end && (qd_c_is_among(name - 1, " struct union enum ") ||
						  !parameter_named(adapter->program, name->text)))
		name++;
	if (name == end)
		qd_fail(QD_UNSUPPORTED, .message = "an argument has no name");

	const QdType *type = parameter_named(adapter->program, name->text)->type;
	const QdParam *given = qd_param_member(params, name->text);

	if (type->kind == QD_TYPE_POINTER && type->of->kind == QD_TYPE_FUNCTION && given &&
		given->kind == QD_PARAM_STRING && qd_is_valid_word(given->text, strlen(given->text)))
		return given->text;
	if (type->kind == QD_TYPE_POINTER && qd_element_type(type->of)->size == 0 && !given)
		qd_fail(QD_UNSUPPORTED,
				.message =
					qd_format("the type of \"%s\" does not tell what it points to", name->text));
	qd_push(&adapter->variables, (QdDrivenVariable){.name = name->text, .type = type});
	return qd_format("*(%s *) qdet_variables[%zu]",
					 type->kind == QD_TYPE_STRUCT ? spell_type(start, name)
												  : scalar_names[type->scalar],
					 number);
}

static const char *
write_call(QdAdapter *adapter, const QdCDeclaration *entry, const QdParam *params)
{
	const QdCToken *open = entry->name + 1;
	QdBuffer call = {0};

	while (qd_c_is(open, ")"))
		open++;

	const QdCToken *close = open + open->span;
	bool has_arguments = open->span > 2 || (open->span == 2 && !qd_c_is(open + 1, "void"));

	if (adapter->program->starts_at_main)
		return has_arguments ? "main(1, (char *[]){\"main\", 0})" : "main()";
	qd_append_format(&call, "(%s)(", entry->name->text);
	for (const QdCToken *start = open + 1, *end; has_arguments && start < close; start = end + 1)
	{
		for (end = start; end < close && !qd_c_is(end, ",");)
			end = qd_c_step_over(end);
		qd_append_format(&call, "%s%s", start > open + 1 ? ", " : "",
						 add_argument(adapter, start, end, params));
	}
	qd_append(&call, ")");
	return qd_string(&call);
}

static const QdType *
result_type(const QdProgram *program)
{
	for (size_t i = 0; program->result_name && i < program->objects.count; i++)
		if (program->objects.items[i].storage == QD_RETURNED)
			return program->objects.items[i].type;
	return NULL;
}

/* Whether the entry's unit declares a variable of this name at file scope. */
static bool
is_visible(const QdAdapter *adapter, const char *name)
{
	QdCUnit *unit = adapter->program->unit;
	uint32_t id = qd_intern_string(&unit->text.spellings, name, strlen(name));

	for (const QdCName *found = id < unit->spellings.count ? unit->spellings.items[id].names : NULL;
		 found; found = found->next)
		if (found->file == adapter->unit && found->kind == QD_C_VARIABLE)
			return true;
	return false;
}

/* A program that starts at main may keep a time in a scalar, so only its arrays are compared. */
static void
add_globals(QdAdapter *adapter, QdBuffer *code)
{
	const QdProgram *program = adapter->program;

	for (size_t i = 0; i < program->statics.count; i++)
	{
		const QdStaticObject *object = &program->statics.items[i];
		const QdObjectInfo *info = &program->objects.items[object->info];
		QdDrivenVariable global = {.name = info->name,
								   .type = info->type,
								   .count = object->rank > 0,
								   .is_initialised =
									   info->use.has_initialiser || program->starts_at_main,
								   .is_global = true};

		for (int j = 0; j < object->rank; j++)
			global.count *= global.columns = object->extents[j];
		if (info->storage != QD_GLOBAL || (program->starts_at_main && object->rank == 0))
			continue;
		if (!is_visible(adapter, info->name) || (object->rank > 0 && global.count <= 0))
		{
			qd_push(&adapter->hidden, info->name);
			continue;
		}
		qd_append_format(code, "\tqdet_variables[%zu] = (void *) &%s;\n", adapter->variables.count,
						 info->name);
		qd_push(&adapter->variables, global);
	}
}

/* To the core it is a double, so data would be laid out wrongly. */
static void
refuse_long_double(const QdCUnit *unit)
{
	for (size_t i = 1; i < unit->tokens.count; i++)
		if (qd_c_is(&unit->tokens.items[i - 1], "long") &&
			qd_c_is(&unit->tokens.items[i], "double"))
			qd_fail(QD_UNSUPPORTED, .message = "the source uses long double");
}

QdAdapter
qd_make_adapter(const QdProgram *program, const char *entry, const QdParam *params)
{
	const QdCDeclaration *function = qd_c_find_entry(program->unit, entry);
	QdAdapter adapter = {.program = program, .unit = qd_c_file_of(program->unit, function->name)};
	const char *call = write_call(&adapter, function, params);
	const QdType *result = result_type(program);
	QdBuffer code = {0};

	refuse_long_double(program->unit);
	qd_append(&code, "\n#line 1 \"<adapter>\"\nvoid qdet_call(void **qdet_variables)\n{\n");
	if (result)
	{
		qd_append_format(
			&code,
			"\t__typeof__(%s) qdet_result = %s;\n"
			"\t__builtin_memcpy(qdet_variables[%zu], &qdet_result, sizeof(qdet_result));\n",
			call, call, adapter.variables.count);
		qd_push(&adapter.variables,
				(QdDrivenVariable){.name = "the result", .type = result, .is_initialised = true});
	}
	else
		qd_append_format(&code, "\t%s;\n", call);
	qd_append(&code, "}\n\nvoid qdet_locate(void **qdet_variables)\n{\n");
	add_globals(&adapter, &code);
	qd_append(&code, "}\n");
	adapter.code = qd_string(&code);
	return adapter;
}
