/* The macros whose replacement is computed. */
#include "core/program/preprocessor/preprocessor.h"

/* Appends a token at the macro's place, and frees the spelling. */
static void
give(QdPreprocessor *preprocessor, const QdCToken *name, QdCTokenKind kind, char *spelling,
	 QdCTokens *result)
{
	QdCText *text = preprocessor->text;

	qd_c_count_bytes(text, name, strlen(spelling));
	qd_c_push_token(text, result, qd_c_make_token(text, kind, spelling, name->at));
	qd_free(spelling);
}

static void
file_macro(QdPreprocessor *preprocessor, const QdCToken *name, QdCppRange arguments,
		   QdCTokens *result)
{
	const char *file = qd_location_of(qd_cpp_place_of(preprocessor, name)).file;

	(void) arguments;
	give(preprocessor, name, QD_C_STRING, qd_c_quote(file ? file : ""), result);
}

static void
line_macro(QdPreprocessor *preprocessor, const QdCToken *name, QdCppRange arguments,
		   QdCTokens *result)
{
	size_t line = qd_location_of(qd_cpp_place_of(preprocessor, name)).line;

	(void) arguments;
	give(preprocessor, name, QD_C_NUMBER, qd_format("%zu", line), result);
}

static void
counter_macro(QdPreprocessor *preprocessor, const QdCToken *name, QdCppRange arguments,
			  QdCTokens *result)
{
	(void) arguments;
	give(preprocessor, name, QD_C_NUMBER, qd_format("%u", preprocessor->counter++), result);
}

/* Erases __attribute__((...)), with a notice for the few that change what a program computes. */
static void
attribute_macro(QdPreprocessor *preprocessor, const QdCToken *name, QdCppRange arguments,
				QdCTokens *result)
{
	(void) result;
	for (size_t i = 0; i < qd_cpp_length(arguments); qd_tick(++i))
		if (qd_c_is_among(&arguments.start[i], " vector_size __vector_size__ ext_vector_type "
											   "cleanup __cleanup__ constructor __constructor__ "))
			qd_cpp_add_notice(
				preprocessor,
				(QdNotice){.message = qd_format("attribute %s is ignored", arguments.start[i].text),
						   .hint = "If the entry depends on it, write that part in plain C.",
						   .place = qd_cpp_place_of(preprocessor, name)});
}

void
qd_cpp_define_builtins(QdPreprocessor *preprocessor)
{
	static const struct
	{
		const char *name;
		QdCppBuiltin *builtin;
		bool takes_arguments;
	} builtins[] = {
		{.name = "__FILE__", .builtin = file_macro},
		{.name = "__LINE__", .builtin = line_macro},
		{.name = "__COUNTER__", .builtin = counter_macro},
		{.name = "__attribute__", .builtin = attribute_macro, .takes_arguments = true},
		{.name = "__attribute", .builtin = attribute_macro, .takes_arguments = true},
		{.name = "__has_include", .builtin = qd_cpp_has_include, .takes_arguments = true},
		{.name = "__has_include_next", .builtin = qd_cpp_has_include, .takes_arguments = true},
		{.name = "_Pragma", .builtin = qd_cpp_pragma_operator, .takes_arguments = true},
	};
	QdCppMacro *macros = QD_NEW(QdCppMacro, QD_LENGTH(builtins));

	for (size_t i = 0; i < QD_LENGTH(builtins); i++)
	{
		QdCToken name = qd_c_make_token(preprocessor->text, QD_C_NAME, builtins[i].name, NULL);
		bool takes_arguments = builtins[i].takes_arguments;

		/* All the arguments go to one nameless "...". */
		macros[i] = (QdCppMacro){.builtin = builtins[i].builtin,
								 .takes_arguments = takes_arguments,
								 .is_variadic = takes_arguments,
								 .parameters.count = takes_arguments};
		qd_cpp_set_macro(preprocessor, &name, &macros[i]);
	}
}
