/* What the preprocessor tells the compiler and the user. The system test holds it against gcc. */
#include "core/program/preprocessor/bundle.h"
#include "core/program/preprocessor/token.h"
#include "unit/harness.h"

static QdCText text;
static const QdCToken *tokens;

/* The tokens with a space between them, and a bar before each later unit. */
static const char *
preprocessed(const char *source)
{
	QdBuffer shown = {0};
	size_t unit = 1;

	text = (QdCText){.source = source_of(source)};
	tokens = qd_c_preprocess(&text).items;

	const QdCToken *token = tokens;

	/* What is built in stands at the start of the source. */
	while (token->kind != QD_C_END && token->at == text.source->text)
		token++;
	for (; token->kind != QD_C_END; token++)
	{
		for (; unit < text.unit_starts.count && tokens + text.unit_starts.items[unit] == token;
			 unit++)
			qd_append(&shown, " |");
		qd_append_format(&shown, "%s%s", shown.count > 0 ? " " : "", token->text);
	}
	return qd_string(&shown);
}

static const char *
place_of(const char *spelling)
{
	const QdCToken *token = tokens;

	while (token->kind != QD_C_END && !qd_c_is(token, spelling))
		token++;
	return qd_describe_place((QdPlace){.source = text.source, .at = token->at});
}

static const char *
error_of(const char *source)
{
	const QdError *error;

	CATCH(error, preprocessed(source));
	return error ? error->message : "no error";
}

static const char *
notices_of(const char *source)
{
	QdBuffer shown = {0};

	preprocessed(source);
	for (size_t i = 0; i < text.notices.count; i++)
	{
		const QdNotice *notice = &text.notices.items[i];

		qd_append_format(&shown, "%s%s %s", i > 0 ? "\n" : "", notice->message,
						 notice->place.source ? qd_describe_place(notice->place) : "anywhere");
	}
	return qd_string(&shown);
}

static char *
repeated(const char *piece, int count)
{
	QdBuffer all = {0};

	for (int i = 0; i < count; i++)
		qd_append(&all, piece);
	return qd_string(&all);
}

/* The context is a list of paths and contents, by turns. */
static bool
read_listed_file(void *context, const char *path, QdCFile *file)
{
	for (const char **item = context; *item; item += 2)
		if (strcmp(*item, path) == 0)
		{
			*file = (QdCFile){.bytes = item[1], .length = strlen(item[1])};
			return true;
		}
	return false;
}

/* The bundle of main.c, or the message of its error. */
static const char *
bundle_of(const char *definition, const char **files)
{
	static const char *bundle;
	QdCProject project = {.read_file = read_listed_file, .context = files};
	const QdError *error;

	qd_push(&project.files, "main.c");
	qd_push(&project.include_folders, "/usr/include");
	qd_push(&project.include_folders, ".");
	if (definition)
		qd_push(&project.definitions, definition);
	CATCH(error, bundle = qd_c_bundle(&project));
	return error ? error->message : bundle;
}

#define BUNDLE(definition, ...) bundle_of(definition, (const char *[]){__VA_ARGS__, NULL})

TEST(preprocessor_maps_places_to_files_and_lines)
{
	preprocessed(qd_format(" a\n#line 40\nb\n# 7 \"dir\\\\x.c\" 1\n\n /* %s */ c\n"
						   "#if 0\n#line 1 \"no.c\"\n#endif\nd \\\n  e\n#line 1 \"\\377\"\nf",
						   repeated("é", 300)));
	CHECK_TEXT(place_of("a"), "at line 1, column 2");
	CHECK_TEXT(place_of("b"), "at line 40, column 1");
	CHECK_TEXT(place_of("c"), "at dir\\x.c:8:309");
	CHECK_TEXT(place_of("e"), "at dir\\x.c:13:3");
	CHECK_TEXT(place_of("f"), "at \\377:1:1");
}

TEST(preprocessor_errors_come_in_parts)
{
	CHECK_TEXT(error_of("#define F(a) a\n#line 9 \"f.c\"\n  F(1, 2)"),
			   "macro \"F\" takes 1 argument, not 2, at f.c:9:3");
	CHECK_TEXT(last_error.bare_message, "macro \"F\" takes 1 argument, not 2");
	CHECK_TEXT(last_error.caret_lines, "  F(1, 2)\n  ^");
	CHECK_TEXT(last_error.location.file, "f.c");
	CHECK(last_error.location.line == 9 && last_error.location.column == 3);
}

TEST(preprocessor_passes_on_its_own_pragmas)
{
	CHECK_TEXT(preprocessed("#define a 1\nx\n#pragma qdet data(a, s.b)\n#pragma omp for\na"),
			   "x __qdet_pragma ( data ( a , s . b ) ) 1");
	CHECK_TEXT(place_of("b"), "at line 3, column 24");
	CHECK_TEXT(preprocessed("#define a 1\n#define DO(x) _Pragma(#x)\n#define ID(x) x\n"
							"ID(DO(qdet output(a, return))) DO(omp for) y"),
			   "__qdet_pragma ( output ( a , return ) ) y");
	CHECK_TEXT(error_of("#pragma qdet input(a)"),
			   "unknown #pragma qdet \"input\" at line 1, column 14");
	CHECK_TEXT(error_of("#pragma qdet"), "unknown #pragma qdet \"\" at line 1, column 9");
	CHECK(strstr(error_of("#pragma qdet data"), "takes one list"));
	CHECK(strstr(error_of("#pragma qdet data()"), "takes one list"));
	CHECK(strstr(error_of("#pragma qdet data(a) (b)"), "takes one list"));
	CHECK(strstr(error_of("#pragma qdet data(a\n)"), "takes one list"));
}

TEST(preprocessor_starts_each_unit_afresh)
{
	CHECK_TEXT(preprocessed("#include <stdio.h>\n#define A 1\n#undef CHAR_BIT\n"
							"A BUFSIZ CHAR_BIT __COUNTER__\n#pragma qdet unit\n"
							"A BUFSIZ CHAR_BIT __COUNTER__"),
			   "1 8192 CHAR_BIT 0 | A BUFSIZ 8 0");
	CHECK(text.unit_starts.count == 2 && text.unit_starts.items[0] == 0);
	CHECK_TEXT(error_of(" {\n#pragma qdet unit\n}"), "\"{\" is never closed at line 1, column 2");
	CHECK_TEXT(error_of("#if 1\n#pragma qdet unit\n#endif"),
			   "#if is never closed at line 1, column 2");
}

TEST(preprocessor_defines_standard_macros_with_their_header)
{
	CHECK_TEXT(preprocessed(" I complex EOF offsetof __GNUC__ _OPENMP"),
			   "I complex EOF offsetof __GNUC__ _OPENMP");
	CHECK_TEXT(preprocessed("#include <tgmath.h>\n#include \"stddef.h\"\nI complex offsetof"),
			   "_Complex_I _Complex __builtin_offsetof");
	CHECK_TEXT(preprocessed("#define RAND_MAX 7\n#include <stdlib.h>\n#include <complex.h>\n"
							"#undef I\n#include <complex.h>\n#define M_PI 3\nRAND_MAX I M_PI"),
			   "7 I 3");
	CHECK_TEXT(
		preprocessed(" a __attribute__((x(1, 2))) __attribute((y)) __declspec(z) __extension__ b"),
		"a b");
}

/* Each of these tests would go the wrong way in silence if its names were undefined. */
TEST(preprocessor_knows_the_machine)
{
	CHECK_TEXT(
		preprocessed("#include <endian.h>\n#include <stdbool.h>\n"
					 "#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ || BYTE_ORDER == BIG_ENDIAN\n"
					 "big\n#endif\n#if __SIZEOF_LONG__ < 8 || !__LP64__\nnarrow\n#endif\n"
					 "#ifndef bool\ntypedef int bool;\n#endif\n#if true\nbool\n#endif"),
		"bool");
}

TEST(preprocessor_tells_of_skipped_headers)
{
	CHECK_TEXT(notices_of("#include <math.h>\n#include <mpi.h>\n#ifdef A\n#endif"), "");
	CHECK(!text.skipped_header && !qd_c_missing_header_hint(&text));
	CHECK_TEXT(notices_of("#ifdef A\n#endif\n#include \"my.h\"\n#if DIMS == 3 || DIMS\n#endif"),
			   "DIMS is taken as undefined, but the header \"my.h\" was not read and may define it "
			   "at line 4, column 5");
	CHECK(strstr(qd_c_missing_header_hint(&text), "\"my.h\""));
	CHECK_TEXT(notices_of("#include <my.h>\n#if defined A || B + C + D + E + F + G\n#endif"),
			   "A, B, C, D, E and others are taken as undefined, but the header \"my.h\" was not "
			   "read and may define them at line 2, column 13");
	CHECK_TEXT(notices_of("#include \"my.h\"\n#undef A\n#if A || _OPENMP || __cplusplus\n#endif\n"
						  "#ifndef GUARD\n#define GUARD\n#endif\n#pragma qdet unit\n#if B\n#endif"),
			   "");
	CHECK_TEXT(notices_of("#include <io.h>\n#include \"mpi.h\"\n#if A\n#endif"), "");
	CHECK(strstr(notices_of("#include \"io.h\"\n#if A\n#endif"), "\"io.h\" was not read"));
	CHECK(strstr(notices_of("#include \"sys/my.h\"\n#if A\n#endif"), "\"sys/my.h\" was not read"));
	CHECK_TEXT(notices_of("#if __has_include(\"my.h\") || __has_include(<immintrin.h>)\n#endif"),
			   "the header \"my.h\" is taken as absent at line 1, column 5");

	CHECK_TEXT(
		preprocessed("#include \"a.h\"\n{\n#include <math.h>\n #include BODY\n}\n#include <b.h>"),
		"{ __qdet_include }");
	CHECK_TEXT(place_of("__qdet_include"), "at line 4, column 2");
}

TEST(preprocessor_tells_of_what_it_ignores)
{
	CHECK_TEXT(notices_of("#ident \"x\"\n#warning it's  old"),
			   "#warning \"it's  old\" is reached at line 2, column 2");
	CHECK_TEXT(notices_of(" double __attribute__((aligned(8), vector_size(32))) v;"),
			   "attribute vector_size is ignored at line 1, column 9");
	CHECK(strstr(
		notices_of("#include <assert.h>\n#pragma qdet unit\n#define NDEBUG\n#include <assert.h>"),
		"NDEBUG changes"));
}

TEST(preprocessor_refuses_malformed_directives)
{
	CHECK_TEXT(error_of("#error \"define N\""),
			   "#error \"define N\" is reached at line 1, column 2");
	CHECK_TEXT(error_of("#if 1 / N\n#endif"), "integer division by zero at line 1, column 7");
	CHECK_TEXT(error_of("#if F(1)\n#endif"),
			   "expected the end of the line but found \"(\" at line 1, column 6");
	CHECK_TEXT(error_of("#if\n#endif"),
			   "expected an expression but found the end at line 1, column 2");
	CHECK_TEXT(error_of("#define F(...) __VA_OPT__(a\nF()"),
			   "macro \"F\" has a malformed __VA_OPT__ at line 2, column 1");
	CHECK_TEXT(error_of("#define F(a, b, ...)\nF(1)"),
			   "macro \"F\" takes at least 2 arguments, not 1, at line 2, column 1");
	CHECK_TEXT(error_of("#import <a.h>"), "directive #import is not supported at line 1, column 2");
	CHECK_TEXT(error_of("#pragma qdet repeat \"a.h\""),
			   "there is no earlier copy of \"a.h\" to repeat at line 1, column 21");
}

/* No compiler takes these, but stored programs may hold them. */
TEST(preprocessor_is_lenient)
{
	CHECK_TEXT(preprocessed("#define EPS 0.5\n#if EPS * 4 > 1\nyes\n#endif"), "yes");
	CHECK_TEXT(preprocessed("#include\n#include a b\n#line\n#line x\n#define F(a,) # b ##\nF(1)"),
			   "# b ##");
}

TEST(preprocessor_bounds_its_work)
{
	const char *doubling = "#define S(x) #x\n#define Q(x) S(x)\n";

	CHECK(strstr(error_of(qd_format("%s%s\"\"%s", doubling, repeated("Q(", 60), repeated(")", 60))),
				 "more than 8000000 tokens"));
	CHECK(
		strstr(error_of(qd_format("#if %s1", repeated("-(", 9999))), "nested more than 256 deep"));
	CHECK(strstr(error_of(repeated("#pragma qdet unit\n", 10000)), "more than 10000 translation"));
	CHECK(strstr(error_of("#line 1 \"a\" 1\n#line 1 \"a\" 2\n"
						  "#line 1 \"a\" 1\n#pragma qdet repeat \"a\"\n#line 1 \"a\" 2\n"
						  "#pragma qdet repeat \"a\""),
				 "repeated more than 200 deep"));
}

/* Macros A1 to An, each of which is the one before it twice. */
static const char *
doubling_macros(const char *first, int count)
{
	QdBuffer lines = {0};

	qd_append_format(&lines, "#define A0 %s\n", first);
	for (int i = 0; i < count; i++)
		qd_append_format(&lines, "#define A%d A%d A%d\n", i + 1, i, i);
	return qd_string(&lines);
}

/* Few tokens, which would take hours to read if their length did not count. */
TEST(preprocessor_counts_the_length_of_tokens)
{
	const char *number = repeated("0", 1 << 20);

	CHECK(strstr(error_of(qd_format("%sA10", doubling_macros(number, 10))),
				 "more than 8000000 tokens"));
	CHECK(strstr(error_of(qd_format("#line 1 \"a\" 1\n#if 0\n#%s\n#endif\n#line 1 \"a\" 2\n%s",
									number, repeated("#pragma qdet repeat \"a\"\n", 1000))),
				 "more than 8000000 tokens"));
}

TEST(preprocessor_looks_for_a_cancel)
{
	const char *const sources[] = {
		qd_format("%sA10", doubling_macros("", 10)),
		qd_format("%s#if A10 1\n#endif", doubling_macros("1 +", 10)),
		qd_format("#define F(x) %s\nF(%s)", repeated("x ", 1024), repeated("a", 1000)),
		repeated("#\n", 1024),
	};

	for (size_t i = 0; i < QD_LENGTH(sources); i++)
	{
		describe_case("source %zu", i);
		poll_count = 0;
		preprocessed(sources[i]);
		CHECK(poll_count >= 1024);
	}
}

TEST(lexer_looks_for_a_cancel)
{
	static const char *const pieces[] = {"\n", "\\\n", "/**/", ".1", "a "};

	for (size_t i = 0; i < QD_LENGTH(pieces); i++)
	{
		QdCText lexed = {.source = source_of(repeated(pieces[i], 1 << 17))};

		describe_case("%s", pieces[i]);
		poll_count = 0;
		qd_c_lex(&lexed, lexed.source->text, NULL);
		CHECK(poll_count >= 4);
	}
}

TEST(bundler_keeps_files_apart)
{
	CHECK_TEXT(
		BUNDLE("F(x)=x + 1", "main.c", "#include \"sub\\a.h\"\nF(b)", "sub/a.h", "a // \\"),
		"#line 1 \"<command line>\"\n#define F(x) x + 1\n#line 1 \"main.c\"\n"
		"// #include \"sub\\a.h\"\n#line 1 \"sub/a.h\"\na // \\\n\n#line 2 \"main.c\"\nF(b)\n");
	CHECK_TEXT(
		preprocessed(BUNDLE("ON", "main.c", "#line 70 \"gen.y\"\n#include <a.h>\nb ON", "a.h", "")),
		"b 1");
	CHECK_TEXT(place_of("b"), "at gen.y:71:1");
}

TEST(bundler_leaves_system_and_missing_headers)
{
	CHECK_TEXT(
		preprocessed(BUNDLE(NULL, "main.c", "#include <time.h>\n#include <io.h>\n#include <lib.h>",
							"/usr/include/time.h", "unread", "io.h", "own", "/usr/include/lib.h",
							"installed")),
		"own installed");
	CHECK_TEXT(notices_of(BUNDLE(NULL, "main.c", "#include \"gone.h\"\nint a;")), "");
	CHECK_TEXT(notices_of(BUNDLE(NULL, "main.c", "#include \"gone.h\"\n#include \"a.h\"", "a.h",
								 "#if 0\nx\ny\n#elif FAST\n#endif")),
			   "FAST is taken as undefined, but the header \"gone.h\" was not read and may define "
			   "it at a.h:4:7");
}

TEST(bundler_tells_of_an_overridden_option)
{
	CHECK_TEXT(preprocessed(BUNDLE("N=3", "main.c", "#define N 100\nN")), "100");
	CHECK_TEXT(notices_of(BUNDLE("N=3", "main.c", "#define N 3\n#define N 100")),
			   "-D N is overridden by a #define at main.c:2:9");
	CHECK_TEXT(notices_of(BUNDLE("N=3", "main.c", "#ifndef N\n#define N 100\n#endif")), "");
	CHECK_TEXT(notices_of(BUNDLE("N=3", "main.c", "#undef N\n#define N 4\n#define N 5")), "");
}

TEST(bundler_errors_name_the_file)
{
	const char *includer = "#if 1\n#include \"a.h\"\n#endif";

	CHECK_TEXT(BUNDLE(NULL, "a.h", ""), "file \"main.c\" does not exist");
	CHECK_TEXT(BUNDLE("=1", "main.c", ""), "malformed definition \"=1\"");
	CHECK_TEXT(BUNDLE("1", "main.c", ""),
			   "expected the name of a macro after \"define\" at <command line>:1:2");
	CHECK_TEXT(BUNDLE(NULL, "main.c", includer, "a.h", "\n /*"), "unterminated comment at a.h:2:2");
	CHECK_TEXT(BUNDLE(NULL, "main.c", includer, "a.h", "#if 1"), "#if is never closed at a.h:1:2");
	CHECK_TEXT(BUNDLE(NULL, "main.c", includer, "a.h", "#endif"),
			   "#endif has no #if to belong to at a.h:1:2");
	CHECK_TEXT(BUNDLE(NULL, "main.c", includer, "a.h", "#include \"a.h\""),
			   "#include is nested more than 200 deep at a.h:1:2");
	CHECK_TEXT(BUNDLE(NULL, "main.c", "#include \"a.h\"\n#include \"b.h\"\n", "a.h",
					  repeated("/* A comment. */", 300000), "b.h",
					  repeated("/* A comment. */", 300000)),
			   "bundle is longer than 8 MB");
}
