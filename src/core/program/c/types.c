/* Types, and the specifiers and declarators that spell them. */
#include "core/program/c/compiler.h"

/* Levels of pointers and arrays. Cell types must fit a byte. */
#define MAX_DEPTH 12

#define TYPE_WORDS " void _Bool char short int long float double signed unsigned "
#define QUALIFIERS " const volatile restrict __restrict __restrict__ "
#define OTHER_SPECIFIERS                                                                           \
	" typedef static extern auto register inline __inline __inline__ _Noreturn "

#define SCALAR(scalar) [scalar] = {QD_C_SCALAR, scalar}

const QdCType *
qd_c_scalar_type(QdScalar scalar)
{
	static const QdCType types[] = {{.kind = QD_C_VOID}, SCALAR(QD_BOOL),   SCALAR(QD_INT8),
									SCALAR(QD_UINT8),    SCALAR(QD_INT16),  SCALAR(QD_UINT16),
									SCALAR(QD_INT32),    SCALAR(QD_UINT32), SCALAR(QD_INT64),
									SCALAR(QD_UINT64),   SCALAR(QD_FLOAT),  SCALAR(QD_DOUBLE)};

	return &types[scalar];
}

static QdCType *
derive(QdCTypeKind kind, const QdCType *of)
{
	QdCType *type = QD_NEW(QdCType, 1);

	*type = (QdCType){kind, .of = of, .depth = of->depth + 1};
	return type;
}

const QdCType *
qd_c_pointer_to(const QdCType *type)
{
	return derive(QD_C_POINTER, type);
}

const QdCType *
qd_c_decayed(const QdCType *type)
{
	return type->kind == QD_C_ARRAY ? qd_c_pointer_to(type->of) : type;
}

int
qd_c_cell_type(const QdCType *type)
{
	int cell_type = 0;

	for (; type->of; type = type->of)
		cell_type += type->kind == QD_C_POINTER ? QD_INDIRECTION : 0;
	return cell_type + (int) type->scalar;
}

QdOperand
qd_c_cells(QdCCompiler *compiler, const QdCType *type, const QdCToken *at)
{
	if (type->kind == QD_C_VOID || (type->kind == QD_C_ARRAY && type->cells == QD_ZERO))
		qd_c_invalid(compiler, at,
					 "Give the array its extents, or cast the pointer to its element type.",
					 "the size of this type is not known");
	return type->kind == QD_C_ARRAY ? type->cells : qd_c_integer(compiler, 1, QD_INT64, at).operand;
}

/* A variable-length array keeps the extents that it had when it was declared. */
static QdOperand
lasting(QdCCompiler *compiler, QdCValue value)
{
	if (qd_c_is_constant(value))
		return value.operand;
	if (compiler->at_file_scope)
		qd_c_invalid(compiler, value.token, "Use a number, a macro or an enumerator.",
					 "extent at file scope is not constant");

	QdOperand reg = qd_new_register(compiler->program, "the array's extent");

	qd_c_move(compiler, reg, value);
	return reg;
}

const QdCType *
qd_c_array_of(QdCCompiler *compiler, const QdCType *element, QdOperand extent, const QdCToken *at)
{
	const QdCType *size_type = qd_c_scalar_type(QD_INT64);
	QdCType *type = derive(QD_C_ARRAY, element);

	type->extent = extent;
	if (extent != QD_ZERO)
		type->cells =
			lasting(compiler,
					qd_c_operate(
						compiler, QD_MULTIPLY, (QdCValue){size_type, extent, .token = at},
						(QdCValue){size_type, qd_c_cells(compiler, element, at), .token = at}, at));
	return type;
}

bool
qd_c_starts_type(QdCCompiler *compiler, const QdCToken *token)
{
	return qd_c_is_among(token, TYPE_WORDS QUALIFIERS OTHER_SPECIFIERS
						 " enum struct union _Complex _Atomic ") ||
		   qd_c_find_typedef(compiler, token);
}

/* enum: "enum" [ NAME ] [ "{" NAME [ "=" constant ] { "," NAME [ "=" constant ] } [ "," ] "}" ] */
static const QdCType *
enum_specifier(QdCCompiler *compiler)
{
	compiler->token += compiler->token->kind == QD_C_NAME;
	if (!qd_c_accept(compiler, "{"))
		return qd_c_scalar_type(QD_INT32);

	for (int64_t next = 0; !qd_c_accept(compiler, "}"); next++)
	{
		const QdCToken *name = compiler->token;

		if (name->kind != QD_C_NAME)
			qd_c_fail_expected(compiler, "an enumerator");
		compiler->token++;
		if (qd_c_accept(compiler, "="))
			next = qd_c_integer_constant(compiler);
		if (next != qd_wrap(next, QD_INT32))
			qd_c_invalid(compiler, name, "Use a macro or a const long.",
						 "enumerator does not fit an int");
		qd_c_bind(compiler, name, qd_c_integer(compiler, next, QD_INT32, name));
		if (!qd_c_is(compiler->token, "}"))
			qd_c_expect(compiler, ",");
	}
	return qd_c_scalar_type(QD_INT32);
}

/* A long double is taken for a double. */
static QdScalar
with_word(QdScalar so_far, const QdCToken *word)
{
	static const struct
	{
		const char *word;
		QdScalar scalar;
	} words[] = {{"void", QD_UNTYPED}, {"_Bool", QD_BOOL}, {"char", QD_INT8},
				 {"short", QD_INT16},  {"long", QD_INT64}, {"float", QD_FLOAT},
				 {"double", QD_DOUBLE}};

	for (size_t i = 0; i < QD_LENGTH(words); i++)
		if (qd_c_is(word, words[i].word) && so_far != QD_DOUBLE)
			return words[i].scalar;
	return so_far;
}

/* specifiers: { storage class | qualifier | type word | enum | TYPEDEF NAME } */
QdCSpecifiers
qd_c_specifiers(QdCCompiler *compiler)
{
	QdCSpecifiers specifiers = {0};
	QdScalar scalar = QD_INT32;
	bool has_word = false;
	bool is_unsigned = false;

	for (;;)
	{
		const QdCToken *token = compiler->token;

		if (token->kind == QD_C_NAME && (!qd_c_is(token, "complex") || token[1].kind == QD_C_NAME))
			qd_c_refuse_if_unsupported(compiler, token);
		specifiers.is_typedef |= qd_c_is(token, "typedef");
		specifiers.is_static |= qd_c_is(token, "static");
		specifiers.is_extern |= qd_c_is(token, "extern");
		specifiers.is_const |= qd_c_is(token, "const");
		is_unsigned |= qd_c_is(token, "unsigned");

		if (qd_c_accept(compiler, "enum"))
		{
			specifiers.type = enum_specifier(compiler);
			continue;
		}
		if (qd_c_is_among(token, TYPE_WORDS))
		{
			scalar = with_word(scalar, token);
			has_word = true;
		}
		else if (!qd_c_is_among(token, QUALIFIERS OTHER_SPECIFIERS) &&
				 (has_word || specifiers.type ||
				  !(specifiers.type = qd_c_find_typedef(compiler, token))))
			break;
		qd_poll();
		compiler->token++;
	}

	if (has_word)
		specifiers.type =
			qd_c_scalar_type(scalar + (is_unsigned && scalar >= QD_INT8 && scalar <= QD_INT64));
	if (!specifiers.type && compiler->token->kind == QD_C_NAME)
		qd_c_fail(compiler, compiler->token, QD_UNSUPPORTED,
				  "Headers are not read, so put its typedef in the source itself.",
				  "unknown type \"%s\"",
				  qd_excerpt(compiler->token->text, strlen(compiler->token->text)));
	if (!specifiers.type)
		qd_c_fail_expected(compiler, "a type");
	return specifiers;
}

static void
skip_qualifiers(QdCCompiler *compiler)
{
	while (qd_c_is_among(compiler->token, QUALIFIERS " static "))
		compiler->token++;
}

static QdOperand
extent_in_brackets(QdCCompiler *compiler)
{
	const QdCToken *open = compiler->token++;
	QdOperand extent = QD_ZERO;

	skip_qualifiers(compiler);
	if (compiler->in_prototype)
		compiler->token = open + open->span;
	if (!qd_c_is(compiler->token, "]"))
	{
		QdCValue value = qd_c_rvalue(compiler, qd_c_assignment(compiler));

		if (!qd_c_is_integer(value.type))
			qd_c_invalid(compiler, open, "Cast it to int.", "extent is not an integer");
		qd_c_use_as_number(compiler, value);
		extent = lasting(compiler, value);
	}
	qd_c_expect(compiler, "]");
	return extent;
}

/* suffixes: "(" parameters ")" | { "[" [ expression ] "]" } */
static const QdCType *
suffixes(QdCCompiler *compiler, const QdCType *type)
{
	const QdCToken *open = compiler->token;

	if (qd_c_is(open, "("))
	{
		QdCType *function = derive(QD_C_FUNCTION, type);

		function->parameters = open;
		compiler->token = qd_c_step_over(open);
		return function;
	}
	if (!qd_c_is(open, "["))
		return type;

	qd_c_descend(compiler);
	QdOperand extent = extent_in_brackets(compiler);

	type = qd_c_array_of(compiler, suffixes(compiler, type), extent, open);
	qd_c_ascend(compiler);
	return type;
}

/* declarator: { "*" qualifiers } [ NAME | "(" declarator ")" ] suffixes */
static const QdCType *
declarator(QdCCompiler *compiler, const QdCType *type, const QdCToken **name)
{
	while (type->depth <= MAX_DEPTH && qd_c_accept(compiler, "*"))
	{
		type = qd_c_pointer_to(type);
		skip_qualifiers(compiler);
	}

	const QdCToken *first = compiler->token;

	if (!qd_c_is(first, "(") || qd_c_is(first + 1, ")") || qd_c_starts_type(compiler, first + 1))
	{
		if (first->kind == QD_C_NAME && !qd_c_is_keyword(first))
			*name = compiler->token++;
		return suffixes(compiler, type);
	}

	/* What follows the brackets binds first, so it is read first. */
	compiler->token = qd_c_step_over(first);
	type = suffixes(compiler, type);

	const QdCToken *end = compiler->token;

	compiler->token = first + 1;
	qd_c_descend(compiler);
	type = declarator(compiler, type, name);
	qd_c_ascend(compiler);
	qd_c_expect(compiler, ")");
	compiler->token = end;
	return type;
}

const QdCType *
qd_c_declarator(QdCCompiler *compiler, const QdCType *type, const QdCToken **name)
{
	const QdCToken *start = compiler->token;

	*name = NULL;
	type = declarator(compiler, type, name);
	if (type->depth > MAX_DEPTH)
		qd_c_fail(compiler, start, QD_LIMIT_EXCEEDED, "Fold some indices into one.",
				  "type has more than %d levels of pointers and arrays", MAX_DEPTH);
	for (const QdCType *part = type->of; part; part = part->of)
		if (part->kind == QD_C_FUNCTION)
			qd_c_refuse(compiler, start, "a function pointer", "Call the function by its name.");
	return type;
}

/* type name: "(" specifiers declarator ")" */
const QdCType *
qd_c_type_name(QdCCompiler *compiler)
{
	const QdCToken *open = qd_c_expect(compiler, "(");
	const QdCToken *name;
	const QdCType *type = qd_c_declarator(compiler, qd_c_specifiers(compiler).type, &name);

	if (name || type->kind == QD_C_FUNCTION)
		qd_c_invalid(compiler, open, "Write the type alone, as in (double *).",
					 "malformed type name");
	qd_c_expect(compiler, ")");
	if (qd_c_is(compiler->token, "{"))
		qd_c_refuse(compiler, open, "a compound literal",
					"Declare an array with that initialiser.");
	return type;
}
