/* What each name stands for. One at file scope is compiled when it is first looked up. */
#include "core/program/c/compiler.h"

/* What has become of a QdCName or a QdCDeclaration. */
typedef struct QdCItem
{
	QdCLazy lazy;
	QdCSymbol *symbol;          /* of a name */
	QdCSpecifiers specifiers;   /* of a declaration, which its declarators share */
	const QdCToken *declarator; /* the first of those */
} Item;

static Item *
item_for(QdCCompiler *compiler, const void *indexed)
{
	uint32_t number = qd_intern_key(&compiler->indexed, &indexed, sizeof(indexed));

	if (number == compiler->items.count)
		qd_push(&compiler->items, QD_ZEROED(Item, 1));
	return compiler->items.items[number];
}

QdCBinding *
qd_c_binding(QdCCompiler *compiler, const QdCToken *name)
{
	while (compiler->bindings.count <= name->id)
	{
		qd_tick(compiler->bindings.count + 1);
		qd_push(&compiler->bindings, (QdCBinding){0});
	}
	return &compiler->bindings.items[name->id];
}

QdCSymbol *
qd_c_bind(QdCCompiler *compiler, const QdCToken *name, QdCSymbolKind kind, QdCValue value)
{
	QdCSymbol *symbol = QD_NEW(QdCSymbol, 1);
	bool is_tag = kind == QD_C_TAGGED;

	if (!qd_is_valid_base(name->text, strlen(name->text)))
		qd_c_invalid(compiler, name, "A name has at most 255 bytes.", "invalid name");
	value.name = name->text;
	*symbol = (QdCSymbol){.name = name, .kind = kind, .value = value};
	if (!compiler->at_file_scope)
	{
		symbol->hidden = qd_c_binding(compiler, name)->local[is_tag];
		qd_push(&compiler->locals, symbol);
		return qd_c_binding(compiler, name)->local[is_tag] = symbol;
	}

	const QdCName *indexed = qd_c_look_up(compiler->unit, name, is_tag);

	if (!indexed)
		qd_c_binding(compiler, name)->unlisted[is_tag] = symbol;
	else if (indexed->token == name)
		item_for(compiler, indexed)->symbol = symbol;
	return symbol;
}

void
qd_c_list_variable(QdCCompiler *compiler, const QdCSymbol *symbol, const QdCToken *scope_end)
{
	if (symbol->kind == QD_C_VALUE && symbol->value.home != QD_C_NOWHERE)
		qd_push(&compiler->program->variables,
				(QdCVariable){.name = symbol->name,
							  .scope_end = scope_end,
							  .type = symbol->value.type,
							  .function = (uint32_t) compiler->program->functions.count - 1,
							  .operand = symbol->value.operand,
							  .is_in_memory = symbol->value.home == QD_C_IN_MEMORY});
}

void
qd_c_unbind(QdCCompiler *compiler, size_t locals_to_keep)
{
	while (compiler->locals.count > locals_to_keep)
	{
		const QdCSymbol *symbol = qd_pop(&compiler->locals);

		compiler->bindings.items[symbol->name->id].local[symbol->kind == QD_C_TAGGED] =
			symbol->hidden;
		if (compiler->body.function)
			qd_c_list_variable(compiler, symbol, compiler->token);
	}
}

void
qd_c_once(QdCCompiler *compiler, QdCLazy *lazy, const QdCToken *start, QdCTask task, void *context)
{
	const QdCToken *token = compiler->token;
	bool at_file_scope = compiler->at_file_scope;
	bool in_prototype = compiler->in_prototype;

	if (lazy->failure)
		qd_c_raise(compiler, lazy->failure);
	if (lazy->is_started)
		return;
	lazy->is_started = true;
	qd_push(&compiler->unfinished, lazy);
	compiler->token = start;
	compiler->at_file_scope = true;
	compiler->in_prototype = false;

	qd_c_descend(compiler);
	task(compiler, context);
	qd_c_ascend(compiler);

	compiler->unfinished.count--;
	compiler->token = token;
	compiler->at_file_scope = at_file_scope;
	compiler->in_prototype = in_prototype;
}

static void
read_specifiers(QdCCompiler *compiler, void *context)
{
	Item *item = context;

	item->specifiers = qd_c_specifiers(compiler);
	item->declarator = compiler->token;
}

/* Moves to the name's declarator, and returns the specifiers that it goes with. */
static QdCSpecifiers
go_to_declarator(QdCCompiler *compiler, const QdCName *name)
{
	Item *shared = item_for(compiler, name->declaration);

	qd_c_once(compiler, &shared->lazy, name->declaration->start, read_specifiers, shared);
	if (!shared->declarator)
		qd_c_invalid(compiler, name->token, "Declare it first.", "\"%s\" is used in its own type",
					 qd_c_shown(name->token));
	compiler->token = name->start ? name->start : shared->declarator;
	return shared->specifiers;
}

static void
compile_name(QdCCompiler *compiler, void *context)
{
	const QdCName *name = *(const QdCName **) context;

	if (name->kind != QD_C_TAG && name->kind != QD_C_ENUMERATOR)
		qd_c_file_declarator(compiler, go_to_declarator(compiler, name), name);
	else if (qd_c_is(name->start, "enum"))
		qd_c_enum_specifier(compiler);
	else
		qd_c_struct_specifier(compiler);
}

static QdCSymbol *
find_at_file_scope(QdCCompiler *compiler, const QdCToken *token, bool is_tag)
{
	const QdCName *name = qd_c_look_up(compiler->unit, token, is_tag);

	if (!name)
		return qd_c_binding(compiler, token)->unlisted[is_tag];
	if (name->kind == QD_C_FUNCTION && !name->declaration->body)
		return NULL;

	Item *item = item_for(compiler, name);

	if (!item->symbol || item->lazy.failure)
		qd_c_once(compiler, &item->lazy, name->start ? name->start : name->token, compile_name,
				  &name);
	return item->symbol;
}

QdCSymbol *
qd_c_find_at_file_scope(QdCCompiler *compiler, const QdCToken *name)
{
	return find_at_file_scope(compiler, name, false);
}

QdCSymbol *
qd_c_find_local(QdCCompiler *compiler, const QdCToken *name)
{
	return compiler->at_file_scope ? NULL : qd_c_binding(compiler, name)->local[false];
}

QdCSymbol *
qd_c_find(QdCCompiler *compiler, const QdCToken *name)
{
	QdCSymbol *local = qd_c_find_local(compiler, name);

	return local ? local : find_at_file_scope(compiler, name, false);
}

const QdType *
qd_c_find_tag(QdCCompiler *compiler, const QdCToken *name)
{
	const QdCSymbol *symbol =
		compiler->at_file_scope ? NULL : qd_c_binding(compiler, name)->local[true];

	if (!symbol)
		symbol = find_at_file_scope(compiler, name, true);
	return symbol ? symbol->value.type : NULL;
}

bool
qd_c_is_typedef(QdCCompiler *compiler, const QdCToken *name)
{
	if (name->kind != QD_C_NAME)
		return false;

	const QdCSymbol *local = qd_c_find_local(compiler, name);
	const QdCName *indexed = local ? NULL : qd_c_look_up(compiler->unit, name, false);

	return local ? local->kind == QD_C_TYPE : indexed && indexed->kind == QD_C_TYPEDEF;
}

const QdType *
qd_c_find_typedef(QdCCompiler *compiler, const QdCToken *name)
{
	const QdCSymbol *symbol = qd_c_is_typedef(compiler, name) ? qd_c_find(compiler, name) : NULL;

	return symbol ? symbol->value.type : NULL;
}

typedef struct TypeQuery
{
	const QdCName *name;
	const QdType *type;
} TypeQuery;

static void
read_type(QdCCompiler *compiler, void *context)
{
	TypeQuery *query = context;
	const QdCToken *name;

	query->type = qd_c_declarator(compiler, go_to_declarator(compiler, query->name).type, &name);
}

const QdType *
qd_c_declared_type(QdCCompiler *compiler, const QdCName *name)
{
	TypeQuery query = {.name = name};

	qd_c_once(compiler, QD_ZEROED(QdCLazy, 1), name->token, read_type, &query);
	return query.type;
}
