/* What each name stands for. */
#include "core/program/c/compiler.h"

QdCSymbol *
qd_c_bind(QdCCompiler *compiler, const QdCToken *name, QdCValue value)
{
	QdCSymbol **visible =
		compiler->at_file_scope ? compiler->file_symbols : compiler->local_symbols;
	QdCSymbol *symbol = QD_ZEROED(QdCSymbol, 1);

	if (!qd_is_valid_base(name->text, strlen(name->text)))
		qd_c_invalid(compiler, name, "A name has at most 255 bytes.", "invalid name");
	value.name = name->text;
	*symbol = (QdCSymbol){name->id, .value = value, .hidden = visible[name->id]};

	/* One declaration can hold a name that a later one has taken over. */
	if (compiler->at_file_scope && compiler->unit->by_name[name->id] != compiler->file_declaration)
		return symbol;
	if (!compiler->at_file_scope)
		qd_push(&compiler->locals, symbol);
	return visible[name->id] = symbol;
}

void
qd_c_unbind(QdCCompiler *compiler, size_t locals_to_keep)
{
	while (compiler->locals.count > locals_to_keep)
	{
		const QdCSymbol *symbol = qd_pop(&compiler->locals);

		compiler->local_symbols[symbol->id] = symbol->hidden;
	}
}

/* It interrupts the function at hand, which is safe because it emits no code. */
static void
compile_at_file_scope(QdCCompiler *compiler, QdCDeclaration *declaration)
{
	QdCCompiler interrupted = *compiler;

	declaration->is_compiled = true;
	compiler->token = declaration->start;
	compiler->file_declaration = declaration;
	compiler->at_file_scope = true;
	compiler->in_prototype = false;

	qd_c_descend(compiler);
	if (declaration->body)
		qd_c_declare_function(compiler, declaration);
	else
		qd_c_declaration(compiler);
	qd_c_ascend(compiler);

	compiler->token = interrupted.token;
	compiler->file_declaration = interrupted.file_declaration;
	compiler->at_file_scope = interrupted.at_file_scope;
	compiler->in_prototype = interrupted.in_prototype;
}

static QdCSymbol *
find(QdCCompiler *compiler, const QdCToken *name, bool only_types)
{
	if (name->kind != QD_C_NAME)
		return NULL;
	if (!compiler->at_file_scope && compiler->local_symbols[name->id])
		return compiler->local_symbols[name->id];

	QdCDeclaration *declaration = compiler->unit->by_name[name->id];

	if (declaration && !declaration->is_compiled && (declaration->is_typedef || !only_types))
		compile_at_file_scope(compiler, declaration);
	return compiler->file_symbols[name->id];
}

QdCSymbol *
qd_c_find(QdCCompiler *compiler, const QdCToken *name)
{
	return find(compiler, name, false);
}

const QdCType *
qd_c_find_typedef(QdCCompiler *compiler, const QdCToken *name)
{
	const QdCSymbol *symbol = find(compiler, name, true);

	return symbol && symbol->is_type ? symbol->value.type : NULL;
}
