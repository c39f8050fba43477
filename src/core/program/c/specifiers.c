/* The words that a declaration starts with. */
#include "core/program/c/compiler.h"

#define TYPE_WORDS                                                                                 \
	" void _Bool char short int long float double signed __signed__ unsigned _Complex "            \
	"__complex__ "
#define QUALIFIERS " const __const volatile __volatile__ restrict __restrict __restrict__ _Atomic "
#define STORAGE_WORDS                                                                              \
	" typedef static extern auto register inline __inline __inline__ _Noreturn _Thread_local "     \
	"__thread "

static bool
is_typeof(const QdCToken *token)
{
	return qd_c_is_among(token, " typeof __typeof __typeof__ ") && qd_c_is(token + 1, "(");
}

bool
qd_c_starts_type(QdCCompiler *compiler, const QdCToken *token)
{
	return token->kind == QD_C_NAME &&
		   (qd_c_is_among(token, TYPE_WORDS QUALIFIERS STORAGE_WORDS " enum struct union ") ||
			is_typeof(token) || qd_c_is_typedef(compiler, token));
}

void
qd_c_skip_qualifiers(QdCCompiler *compiler)
{
	for (size_t i = 1; qd_c_is_among(compiler->token, QUALIFIERS " static "); qd_tick(i++))
		compiler->token++;
}

/* enum: "enum" [ NAME ] [ "{" NAME [ "=" constant ] { "," NAME [ "=" constant ] } [ "," ] "}" ] */
const QdType *
qd_c_enum_specifier(QdCCompiler *compiler)
{
	const QdCToken *tag = (++compiler->token)->kind == QD_C_NAME ? compiler->token++ : NULL;

	if (!qd_c_accept(compiler, "{"))
	{
		const QdType *defined = tag ? qd_c_find_tag(compiler, tag) : NULL;

		return defined && defined->is_enum ? defined : qd_c_scalar_type(QD_INT32);
	}

	QdType *type = QD_NEW(QdType, 1);

	*type = *qd_c_scalar_type(QD_INT32);
	for (int64_t next = 0; !qd_c_accept(compiler, "}"); next++)
	{
		const QdCToken *name = qd_c_expect_name(compiler, "an enumerator");

		if (qd_c_accept(compiler, "="))
			next = qd_c_integer_constant(compiler);
		if (next != qd_wrap(next, QD_INT32))
			qd_c_fail(compiler, name, QD_UNSUPPORTED, "Use a macro or a const long.",
					  "enumerator does not fit an int");
		if (!type->is_enum)
			type->first_enumerator = next;
		type->is_enum = true;
		qd_c_bind(compiler, name, QD_C_VALUE, qd_c_integer(compiler, next, QD_INT32, name));
		if (!qd_c_is(compiler->token, "}"))
			qd_c_expect(compiler, ",");
	}
	if (tag)
		qd_c_bind(compiler, tag, QD_C_TAGGED, (QdCValue){.type = type});
	return type;
}

/* typeof: "typeof" "(" ( type name | expression ) ")" */
static const QdType *
typeof_specifier(QdCCompiler *compiler)
{
	uint32_t start = qd_next_position(compiler->program);

	if (qd_c_starts_type(compiler, ++compiler->token + 1))
		return qd_c_bracketed_type_name(compiler);
	compiler->token++;

	const QdType *type = qd_c_expression(compiler).type;

	qd_c_drop_code(compiler, start);
	qd_c_expect(compiler, ")");
	return type;
}

/* The words that make up an arithmetic type, in any order. */
typedef struct Words
{
	const QdCToken *first;
	QdScalar scalar;
	bool is_long;
	bool is_unsigned;
	bool is_complex;
} Words;

static void
add_word(Words *words, const QdCToken *word)
{
	static const struct
	{
		const char *word;
		QdScalar scalar;
	} bases[] = {{.word = "void", .scalar = QD_UNTYPED}, {.word = "_Bool", .scalar = QD_BOOL},
				 {.word = "char", .scalar = QD_INT8},    {.word = "short", .scalar = QD_INT16},
				 {.word = "float", .scalar = QD_FLOAT},  {.word = "double", .scalar = QD_DOUBLE}};

	words->first = words->first ? words->first : word;
	words->is_long |= qd_c_is(word, "long");
	words->is_unsigned |= qd_c_is(word, "unsigned");
	words->is_complex |= qd_c_is_among(word, " _Complex __complex__ ");
	for (size_t i = 0; i < QD_LENGTH(bases); i++)
		if (qd_c_is(word, bases[i].word))
			words->scalar = bases[i].scalar;
}

static const QdType *
type_of_words(QdCCompiler *compiler, Words words)
{
	if (words.is_long && words.scalar == QD_DOUBLE)
		qd_c_notice(compiler, words.first,
					"The measures do not depend on this, unless the program relies on rounding.",
					"long double is computed as double, so values may differ from the compiled "
					"program's");
	if (words.is_complex)
		return qd_c_complex_type(words.scalar == QD_FLOAT ? QD_FLOAT : QD_DOUBLE);
	if (words.is_long && words.scalar == QD_INT32)
		words.scalar = QD_INT64;
	return qd_c_scalar_type(
		words.scalar + (words.is_unsigned && words.scalar >= QD_INT8 && words.scalar <= QD_INT64));
}

/* Where no word gives a type, C89 takes int: "static n = 3;" and "f(x) { ... }". */
static const QdType *
implicit_type(QdCCompiler *compiler, const QdCToken *start)
{
	const QdCToken *token = compiler->token;
	bool follows_a_word = token != start;

	if (!qd_c_is_identifier(token) && !(follows_a_word && qd_c_is(token, "*")))
		qd_c_fail_expected(compiler, "a type");

	bool is_declarator =
		follows_a_word && (qd_c_is(token, "*") || qd_c_is_among(token + 1, " ( [ = , ; "));
	bool is_function = compiler->at_file_scope && !compiler->in_prototype &&
					   qd_c_is(token + 1, "(") && !qd_c_is(token + 2, "*");

	if (!is_declarator && !is_function)
		qd_c_fail(compiler, token, QD_UNSUPPORTED,
				  qd_c_unknown_name_hint(compiler, "Add its typedef to the source."),
				  "unknown type \"%s\"", qd_c_shown(token));
	return qd_c_scalar_type(QD_INT32);
}

/* Reads a struct, an enum, a typeof or a typedef's name, if one follows. */
static const QdType *
named_type(QdCCompiler *compiler)
{
	const QdCToken *token = compiler->token;
	const QdType *type;

	qd_c_descend(compiler);
	if (qd_c_is_among(token, " struct union "))
		type = qd_c_struct_specifier(compiler);
	else if (qd_c_is(token, "enum"))
		type = qd_c_enum_specifier(compiler);
	else if (is_typeof(token))
		type = typeof_specifier(compiler);
	else if ((type = qd_c_find_typedef(compiler, token)))
		compiler->token++;
	qd_c_ascend(compiler);
	return type;
}

/* specifiers: { storage class | qualifier | type word | struct | enum | typeof | TYPEDEF NAME } */
QdCSpecifiers
qd_c_specifiers(QdCCompiler *compiler)
{
	const QdCToken *start = compiler->token;
	QdCSpecifiers specifiers = {0};
	Words words = {.scalar = QD_INT32};

	for (const QdCToken *token = start; token->kind == QD_C_NAME; token = compiler->token)
	{
		qd_tick((size_t) (token - start) + 1);
		if (qd_c_is_among(token, TYPE_WORDS))
			add_word(&words, compiler->token++);
		else if (qd_c_is_among(token, QUALIFIERS STORAGE_WORDS))
		{
			specifiers.is_typedef |= qd_c_is(token, "typedef");
			specifiers.is_static |= qd_c_is(token, "static");
			specifiers.is_extern |= qd_c_is(token, "extern");
			specifiers.is_thread_local |= qd_c_is_among(token, " _Thread_local __thread ");
			specifiers.is_const |= qd_c_is(token, "const");
			compiler->token++;
		}
		else if (words.first || specifiers.type || !(specifiers.type = named_type(compiler)))
			break;
	}
	if (words.first)
		specifiers.type = type_of_words(compiler, words);
	if (!specifiers.type)
		specifiers.type = implicit_type(compiler, start);
	return specifiers;
}
