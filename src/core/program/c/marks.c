/*
 * #pragma qdet data and output. In a function, one holds from where it stands. At file scope, it
 * holds for the entry's argument of that name from the start; or else for the global and for any
 * local, and then also over the known numbers that they are first set to.
 */
#include "core/program/c/compiler.h"

/* The tokens are: __qdet_pragma ( data ( a , s . b ) ) */
static const QdCToken *
first_item(const QdCToken *pragma)
{
	return pragma + 4;
}

static const QdCToken *
next_item(const QdCToken *item)
{
	item = qd_c_next_of(item, " , ");
	return qd_c_is(item, ",") ? item + 1 : NULL;
}

static bool
is_pragma(const QdCToken *token, const char *verb)
{
	return qd_c_is(token, QD_C_PRAGMA) && qd_c_is(token + 1, "(") && qd_c_is(token + 2, verb) &&
		   qd_c_is(token + 3, "(");
}

static bool
is_whole_variable(const QdCToken *item)
{
	return qd_c_is_among(item + 1, " , ) ");
}

static void
note_data_names(QdKeySet *names, const QdCToken *pragma)
{
	for (const QdCToken *item = first_item(pragma); item; item = next_item(item), qd_poll())
		if (item->kind == QD_C_NAME && is_whole_variable(item))
			qd_intern_key(names, &item->id, sizeof(item->id));
}

static bool
is_output_pragma(QdCCompiler *compiler, const QdCToken *pragma)
{
	if (!is_pragma(pragma, "data") && !is_pragma(pragma, "output"))
		qd_c_invalid(compiler, pragma, "Rename it.", "the name " QD_C_PRAGMA " is reserved");
	return is_pragma(pragma, "output");
}

void
qd_c_read_pragmas(QdCCompiler *compiler, const QdCDeclaration *entry)
{
	const QdCUnit *unit = compiler->unit;

	for (const QdCToken *token = unit->tokens.items; token->kind != QD_C_END; token++)
	{
		qd_tick((size_t) (token - unit->tokens.items));
		if (!is_pragma(token, "data"))
			continue;
		note_data_names(&compiler->data_names, token);
		if (token > entry->body && token < entry->body + entry->body->span)
			note_data_names(&compiler->entry_data_names, token);
	}
	for (size_t i = 0; i < unit->pragmas.count; i++)
	{
		const QdCToken *pragma = unit->pragmas.items[i];
		bool is_output = is_output_pragma(compiler, pragma);

		if (!is_output)
			note_data_names(&compiler->entry_data_names, pragma);
		for (const QdCToken *item = first_item(pragma); item; item = next_item(item), qd_poll())
			qd_push(&compiler->marks, (QdCMark){.name = item, .is_output = is_output});
	}
}

bool
qd_c_may_be_data(QdCCompiler *compiler, const QdCToken *name)
{
	return qd_has_key(&compiler->data_names, &name->id, sizeof(name->id));
}

bool
qd_c_is_data_in_entry(QdCCompiler *compiler, const QdCToken *name)
{
	return qd_has_key(&compiler->entry_data_names, &name->id, sizeof(name->id));
}

/* The variable's name in the determinant. */
static const char *
outer_name_of(QdCCompiler *compiler, const QdCSymbol *symbol, const QdCToken *name)
{
	return symbol->global ? compiler->program->objects.items[symbol->global - 1].name : name->text;
}

/* Appends the item's members to the name, with this between them. */
static const char *
with_members(QdCCompiler *compiler, const char *name, const QdCToken *item, const char *separator)
{
	QdBuffer path = {0};

	qd_append(&path, name);
	for (compiler->token = item + 1; qd_c_accept(compiler, ".") || qd_c_accept(compiler, "->");)
	{
		qd_append_format(&path, "%s%s", separator,
						 qd_c_expect_name(compiler, "a member's name")->text);
		if (path.count > QD_MAX_NAME_LENGTH)
			qd_c_invalid(compiler, item, "A name has at most 255 bytes.", "invalid name");
	}
	if (!qd_c_is_among(compiler->token, " , ) "))
		qd_c_invalid(compiler, compiler->token, "Name a whole variable, or a member as in s.b.",
					 "#pragma qdet takes only names");
	return qd_string(&path);
}

/* Follows the item's members from the variable, through pointers too. */
static QdCValue
named_part(QdCCompiler *compiler, QdCValue value, const QdCToken *item)
{
	for (const QdCToken *token = item + 1; !qd_c_is_among(token, " , ) "); token += 2)
	{
		if (value.type->kind == QD_TYPE_ARRAY ||
			(value.type->kind == QD_TYPE_POINTER && value.type->of->is_subscripted))
			qd_c_refuse(compiler, item, "naming one member of all the structs in an array",
						"Name the whole array.");
		if (value.type->kind == QD_TYPE_POINTER)
			value = qd_c_dereference(compiler, value, item);
		value = qd_c_member(compiler, value, token + 1);
	}
	return value;
}

void
qd_c_mark_data(QdCCompiler *compiler, QdCValue object, uint32_t options)
{
	/* An array of a length that is not known yet can only be a whole object. */
	if (object.type->size == 0)
		options |= QD_MARK_ARRAY;
	qd_c_emit(compiler,
			  (QdInstruction){.action = QD_DO_MARK_DATA,
							  .a = qd_c_address(compiler, object, object.token).operand,
							  .number = options,
							  .name = object.name,
							  .shape = object.type},
			  object.token);
}

static void
mark_as_data(QdCCompiler *compiler, const QdCSymbol *symbol, const QdCToken *item, uint32_t options)
{
	const char *root = outer_name_of(compiler, symbol, item);
	QdCValue object = symbol->value;

	if (!symbol->global && !symbol->is_entry_argument)
		root = qd_c_local_input_name(compiler, root);

	const char *name = with_members(compiler, root, item, QD_FIELD_MARK);

	object.token = item;
	object = named_part(compiler, object, item);
	object.name = root;
	if (object.type->kind == QD_TYPE_POINTER &&
		(!is_whole_variable(item) || object.home != QD_C_IN_MEMORY))
	{
		object = qd_c_dereference(compiler, object, item);
		object.name = name;
		options |= QD_MARK_ARRAY;
	}
	if (object.home == QD_C_IN_MEMORY)
		qd_c_mark_data(compiler, object, options);
}

/* What the caller can reach is an output by its name. The rest is treated as returned. */
static void
mark_as_output(QdCCompiler *compiler, const QdCSymbol *symbol, const QdCToken *item)
{
	const char *root = outer_name_of(compiler, symbol, item);
	const char *path = with_members(compiler, root, item, ".");
	QdCValue object = symbol->value;

	if (symbol->global || (symbol->is_entry_argument && object.type->kind == QD_TYPE_POINTER))
	{
		qd_push(&compiler->program->outputs, path);
		return;
	}
	object.token = item;
	object = named_part(compiler, object, item);

	/* A variable-length array is taken as a pointer to its elements. */
	bool is_one = object.type->size > 0;
	QdCValue pointer = qd_c_address(compiler, object, item);
	const char *name = with_members(compiler, root, item, QD_FIELD_MARK);
	QdObjectInfo info = {.name = symbol->is_entry_argument ? name
														   : qd_c_local_input_name(compiler, name),
						 .storage = QD_RETURNED,
						 .points_to_one = is_one};
	QdCValue holder = qd_c_static_object(
		compiler, qd_c_pointer_to(is_one ? object.type : qd_element_type(object.type)), info, item);

	qd_c_emit(compiler,
			  (QdInstruction){.action = QD_DO_MARK_OUTPUT,
							  .a = pointer.operand,
							  .b = holder.operand,
							  .name = item->text,
							  .shape = object.type},
			  item);
}

static void
apply(QdCCompiler *compiler, const QdCSymbol *symbol, QdCMark *mark, uint32_t options)
{
	const QdCToken *token = compiler->token;

	if (!symbol || symbol->kind != QD_C_VALUE || symbol->value.type->kind == QD_TYPE_FUNCTION)
		qd_c_invalid(compiler, mark->name, "Name a variable that is declared by then.",
					 "\"%s\" in #pragma qdet is not a variable", qd_c_shown(mark->name));
	if (mark->is_output)
		mark_as_output(compiler, symbol, mark->name);
	else
		mark_as_data(compiler, symbol, mark->name, options);
	mark->is_applied = true;
	compiler->token = token;
}

/* Takes output(return) and output(printf). */
static bool
apply_special(QdCCompiler *compiler, QdCMark *mark)
{
	QdProgram *program = compiler->program;

	if (!mark->is_output || !qd_c_is_among(mark->name, " return printf "))
		return false;
	if (qd_c_is(mark->name, "return") && !program->result_name)
		qd_c_invalid(compiler, mark->name, "Name a variable instead.",
					 "the entry returns nothing that can be an output");
	qd_push(&program->outputs,
			qd_c_is(mark->name, "return") ? program->result_name : QD_PRINTED_NAME);
	return mark->is_applied = true;
}

void
qd_c_pragma(QdCCompiler *compiler)
{
	const QdCToken *pragma = compiler->token;
	QdCMark mark = {.is_output = is_output_pragma(compiler, pragma)};
	bool is_in_entry = qd_c_in_entry(compiler);

	/* Another function's result is the caller's business. */
	for (mark.name = first_item(pragma); mark.name; mark.name = next_item(mark.name), qd_poll())
		if ((is_in_entry || !qd_c_is(mark.name, "return")) && !apply_special(compiler, &mark))
			apply(compiler, mark.name->kind == QD_C_NAME ? qd_c_find(compiler, mark.name) : NULL,
				  &mark, 0);
	compiler->token = qd_c_step_over(pragma + 1);
}

/* The pragma may stand in any file, so this looks in the entry's first and then in all. */
static const QdCSymbol *
global_named(QdCCompiler *compiler, const QdCToken *name)
{
	QdCUnit *unit = compiler->unit;
	uint32_t file = qd_c_file_of(unit, qd_c_entry(compiler)->declaration->name);
	const QdCName *found = NULL;

	for (const QdCName *other =
			 name->id < unit->spellings.count ? unit->spellings.items[name->id].names : NULL;
		 other; other = other->next)
		if (other->kind == QD_C_VARIABLE && other->file != QD_C_LIBRARY &&
			(!found || other->file == file))
			found = other;
	return found ? qd_c_find_at_file_scope(compiler, found->token) : NULL;
}

void
qd_c_mark_at_start(QdCCompiler *compiler)
{
	for (size_t i = 0; i < compiler->marks.count; qd_tick(++i))
	{
		QdCMark *mark = &compiler->marks.items[i];

		if (apply_special(compiler, mark))
			continue;

		const QdCSymbol *argument = qd_c_find_local(compiler, mark->name);
		const QdCSymbol *symbol = argument ? argument : global_named(compiler, mark->name);

		mark->is_for_locals = !argument;
		if (argument && mark->is_output && argument->value.type->kind != QD_TYPE_POINTER)
			qd_c_invalid(compiler, mark->name, "Put the pragma inside the function.",
						 "the caller does not see what becomes of \"%s\"", mark->name->text);
		if (symbol)
			apply(compiler, symbol, mark, QD_MARK_LASTING);
	}
}

static void
apply_to_variable(QdCCompiler *compiler, const QdCToken *name, bool is_assignment)
{
	for (size_t i = 0; i < compiler->marks.count; qd_tick(++i))
	{
		QdCMark *mark = &compiler->marks.items[i];

		if (!mark->is_for_locals || mark->name->id != name->id)
			continue;

		const QdCSymbol *symbol = qd_c_find(compiler, name);

		if (!is_assignment || (symbol && !mark->is_output && is_whole_variable(mark->name) &&
							   symbol->value.type->kind == QD_TYPE_POINTER))
			apply(compiler, symbol, mark, QD_MARK_LASTING);
	}
}

void
qd_c_mark_local(QdCCompiler *compiler, const QdCToken *name)
{
	apply_to_variable(compiler, name, false);
}

void
qd_c_mark_assigned(QdCCompiler *compiler, const QdCToken *name)
{
	apply_to_variable(compiler, name, true);
}

static bool
occurs_in_a_function(const QdCUnit *unit, const QdCToken *name)
{
	for (size_t i = 0; i < unit->functions.count; i++)
	{
		const QdCDeclaration *function = unit->functions.items[i];

		for (const QdCToken *token = function->start; token < function->body + function->body->span;
			 token++)
		{
			qd_tick((size_t) (token - function->start));
			if (token->id == name->id)
				return true;
		}
	}
	return false;
}

void
qd_c_report_unused_marks(QdCCompiler *compiler)
{
	const char *hint =
		"Name an argument of the entry, a global, or a local variable of a function that runs.";

	for (size_t i = 0; i < compiler->marks.count; qd_tick(++i))
	{
		const QdCToken *name = compiler->marks.items[i].name;

		if (compiler->marks.items[i].is_applied)
			continue;
		if (!occurs_in_a_function(compiler->unit, name))
			qd_c_invalid(compiler, name, hint, "\"%s\" in #pragma qdet is not a variable",
						 qd_c_shown(name));
		qd_c_notice(compiler, name, hint,
					qd_format("#pragma qdet has no effect on \"%s\"", qd_c_shown(name)));
	}
}
