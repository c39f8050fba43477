/*
 * What the files of the preprocessor share. The compiler needs only token.h.
 *
 *     lexer.c           turns the whole source into tokens
 *     preprocessor.c    walks them, and hands out directives and the active text between them
 *       directives.c      runs a directive: conditionals.c, expression.c, macros.c, pragmas.c
 *       expansion.c       replaces the text's macros: substitution.c, builtins.c
 *
 * No file is ever opened here. An #include is skipped (includes.c), and for the system's headers
 * (system_headers.c) the macros are built in (standard.c).
 *
 * A project becomes one source beforehand: bundle.c runs the same directives over its files
 * (files.c), and puts each header in the place of its #include. repeats.c reads back the shorthand
 * that it uses in a large bundle.
 */
#ifndef QD_C_PREPROCESSOR_H
#define QD_C_PREPROCESSOR_H

#include "core/program/preprocessor/token.h"

#define QD_CPP_MAX_INCLUDE_DEPTH 200

/*
 * A token counts once more against QD_C_MAX_TOKENS for each so many bytes, since whoever reads a
 * copy of it takes time for them.
 */
#define QD_CPP_LONG_TOKEN 64

/* In a bundle, the file that the -D options stand in. */
#define QD_CPP_COMMAND_LINE "<command line>"

typedef struct QdPreprocessor QdPreprocessor;

/* The tokens from start up to end. */
typedef struct QdCppRange
{
	const QdCToken *start;
	const QdCToken *end;
} QdCppRange;

/* Appends what a built-in macro gives, from all that stands between its brackets, unexpanded. */
typedef void QdCppBuiltin(QdPreprocessor *preprocessor, const QdCToken *name, QdCppRange arguments,
						  QdCTokens *result);

typedef struct QdCppMacro
{
	bool takes_arguments;
	bool is_variadic; /* the last parameter takes all the remaining arguments */
	bool is_expanding;
	bool is_option;                 /* it was given with -D */
	QD_VECTOR(uint32_t) parameters; /* the ids of their spellings */
	QdCppRange body;
	QdCppBuiltin *builtin; /* in place of a body, or NULL */
} QdCppMacro;

/* A definition that #pragma push_macro has put aside. */
typedef struct QdCppSavedMacro
{
	QdCppMacro *macro;
	struct QdCppSavedMacro *older;
} QdCppSavedMacro;

/* What a name means in the translation unit at hand. */
typedef struct QdCppBinding
{
	QdCppMacro *macro;         /* NULL if it is none, or has yet to be read from standard_text */
	const char *standard_text; /* the definition of a standard macro that nothing has used yet */
	QdCppSavedMacro *saved;
	bool needs_no_notice; /* when an #if finds it undefined: it has had an #undef, or a notice */
} QdCppBinding;

/* An #if that is still open. */
typedef struct QdCppConditional
{
	const QdCToken *directive;
	bool is_active;
	bool is_settled; /* no later group of it can be active */
	bool has_else;
} QdCppConditional;

/* What an #include or a __has_include names. */
typedef struct QdCppHeaderName
{
	const char *path;
	bool is_quoted; /* and not in angle brackets */
	bool is_next;   /* by #include_next */
} QdCppHeaderName;

/* The names that an #if took as undefined, though a skipped header may define them. */
typedef struct QdCppAssumptions
{
	QD_VECTOR(const char *) names;
	QdPlace place;      /* of the first */
	const char *header; /* the first that was skipped in its unit */
} QdCppAssumptions;

/* A header's text in a bundle. */
typedef struct QdCppCopy
{
	const QdSource *source; /* the bundle, or NULL if there is no copy */
	uint32_t name;          /* the id of the string that names it */
	QdCppRange tokens;
} QdCppCopy;

/* A copy that is being read again: where it ends, and where to go on then. */
typedef struct QdCppDetour
{
	const QdCToken *end;
	const QdCToken *resume;
} QdCppDetour;

typedef struct QdCppRepeats
{
	QD_VECTOR(QdCppCopy) open_copies;   /* whose ends are yet to come */
	QD_VECTOR(QdCppCopy) latest_copies; /* by name */
	QD_VECTOR(QdCppDetour) detours;
} QdCppRepeats;

/* Whether the bundler would find the header. */
typedef bool QdCppHeaderFinder(QdPreprocessor *preprocessor, QdCppHeaderName header);

struct QdPreprocessor
{
	QdCText *text;
	const QdCToken *next; /* the first token that is neither run nor handed to expansion */
	QdCTokens output;
	size_t braces_counted_to; /* the position in the output up to which open_braces counts */
	int open_braces;

	QD_VECTOR(QdCppConditional) conditionals;
	size_t outer_conditionals; /* how many belong to the files that include this one */
	bool in_condition;         /* while the macros of an #if are expanded */
	int nesting;               /* of expansions */

	/* Each translation unit has these anew. */
	QD_VECTOR(QdCppBinding) bindings; /* by the id of a spelling */
	QD_VECTOR(uint32_t) bound_names;  /* the bindings that may be other than zero */
	uint64_t standard_lists;          /* a bit for each list of standard macros that is defined */
	const char *skipped_header;       /* the first that is not the system's, or NULL */
	uint32_t counter;                 /* the next value of __COUNTER__ */

	QD_VECTOR(QdCTokens) openmp_words; /* by the span of a QD_C_OPENMP */
	bool has_included_assert;
	QdCppAssumptions assumptions;
	QdCppRepeats repeats;
	QdCppHeaderFinder *find_header; /* NULL unless bundling */
};

static inline size_t
qd_cpp_length(QdCppRange range)
{
	return (size_t) (range.end - range.start);
}

/* Lasts until the vector grows. */
static inline QdCppRange
qd_cpp_range_of(const QdCTokens *tokens)
{
	return (QdCppRange){.start = tokens->items,
						.end = tokens->count > 0 ? tokens->items + tokens->count : tokens->items};
}

static inline QdPlace
qd_cpp_place_of(const QdPreprocessor *preprocessor, const QdCToken *token)
{
	return (QdPlace){.source = preprocessor->text->source, .at = token->at};
}

/*
 * The range of a directive starts with its name, and its end is the QD_C_NEWLINE. This is what
 * follows the name.
 */
static inline QdCppRange
qd_cpp_operand_of(QdCppRange directive)
{
	return (QdCppRange){.start = directive.start + 1, .end = directive.end};
}

/* token.c: counts work that makes no tokens against the limit on them. */
void qd_cpp_count_tokens(QdCText *text, const QdCToken *cause, size_t count);

/* preprocessor.c */

/* Ends the translation unit at hand, if any, at this token, and forgets its macros. */
void qd_cpp_start_unit(QdPreprocessor *preprocessor, const QdCToken *token);

/* Moves to the next directive and past it. Returns false at the end of the file. */
bool qd_cpp_next_directive(const QdCToken **next, QdCppRange *directive);

/* Runs directives up to the next active text, and takes that. Returns false at the end. */
bool qd_cpp_next_text(QdPreprocessor *preprocessor, QdCppRange *text);

/* Runs the directives of the copy that is being repeated, if any, and skips its text. */
void qd_cpp_skim_repeat(QdPreprocessor *preprocessor);

/* Leaves it out if it has been given already, or if there are many. */
void qd_cpp_add_notice(QdPreprocessor *preprocessor, QdNotice notice);

/* directives.c */

void qd_cpp_run_directive(QdPreprocessor *preprocessor, QdCppRange directive);

/* The name of the macro that a directive is about. */
const QdCToken *qd_cpp_require_name(QdCText *text, QdCppRange directive);

/* conditionals.c */

/* Whether a directive of this name is one of the #if family, which run in inactive groups too. */
bool qd_cpp_is_conditional(const QdCToken *name);

/* Whether every open #if has let the text at hand through. */
bool qd_cpp_is_active(const QdPreprocessor *preprocessor);

void qd_cpp_run_conditional(QdPreprocessor *preprocessor, QdCppRange directive);

/* Fails if an #if of the file at hand is open. */
void qd_cpp_require_endifs(const QdPreprocessor *preprocessor);

/* expression.c: the truth of an #if, whose macros have been expanded. A QD_C_END ends it. */
bool qd_cpp_expression_holds(QdCText *text, const QdCToken *tokens);

/* macros.c */

/* The name's binding, to be changed. It lasts until the next call. */
QdCppBinding *qd_cpp_bind(QdPreprocessor *preprocessor, const QdCToken *name);

/* NULL if the token names no macro. */
QdCppMacro *qd_cpp_find_macro(QdPreprocessor *preprocessor, const QdCToken *name);

/* The tokens start with the macro's name, and must outlast it. */
QdCppMacro *qd_cpp_define(QdPreprocessor *preprocessor, QdCppRange definition);

/* Makes the name mean this macro, or none if that is NULL. */
void qd_cpp_set_macro(QdPreprocessor *preprocessor, const QdCToken *name, QdCppMacro *macro);

void qd_cpp_forget_macros(QdPreprocessor *preprocessor);

/* expansion.c */

/* Appends the tokens with their macros replaced. Tells whether a blank was left over at the end. */
bool qd_cpp_expand(QdPreprocessor *preprocessor, QdCppRange tokens, QdCTokens *output);

/* Takes the rest of the file, directives and all, to the output. */
void qd_cpp_expand_file(QdPreprocessor *preprocessor);

/* builtins.c: __LINE__ and its like. */
void qd_cpp_define_builtins(QdPreprocessor *preprocessor);

/* standard.c */

/* Defines the macros that a program has without including anything. */
void qd_cpp_predefine(QdPreprocessor *preprocessor);

/* Defines the macros of a standard header, except those that the program has defined itself. */
void qd_cpp_define_standard_macros(QdPreprocessor *preprocessor, const char *header);

/* system_headers.c */

/* Whether the path is in a list that has a space before and after each. */
bool qd_cpp_is_listed(const char *path, const char *list);

/* Whether every system that we stand for has this header: one of C, POSIX or OpenMP. */
bool qd_cpp_is_standard_header(const char *path);

/* Whether it is standard, or else belongs to a well-known system or compiler, or to MPI. */
bool qd_cpp_is_system_header(QdCppHeaderName header);

/* Whether the system keeps its own headers in this folder. */
bool qd_cpp_is_system_folder(const char *folder);

/* includes.c */

/* What these tokens name, once their macros are expanded. */
QdCppHeaderName qd_cpp_read_header_name(QdPreprocessor *preprocessor, QdCppRange tokens);

/* For an #include with no file to read: defines a standard header's macros, or notes the gap. */
void qd_cpp_skip_include(QdPreprocessor *preprocessor, QdCppRange directive);

/* Whether the name is a macro, for an #if. Takes note if a skipped header may have made it one. */
bool qd_cpp_test_macro(QdPreprocessor *preprocessor, const QdCToken *name);

/* Gives one notice for all that qd_cpp_test_macro took note of. */
void qd_cpp_report_assumptions(QdPreprocessor *preprocessor);

/* The built-in macro __has_include. */
void qd_cpp_has_include(QdPreprocessor *preprocessor, const QdCToken *name, QdCppRange arguments,
						QdCTokens *result);

/* repeats.c */

/* Takes note of a line marker, if it starts or ends the copy of a header. */
void qd_cpp_note_copy(QdPreprocessor *preprocessor, QdCppRange marker);

/* Goes back to the start of the latest copy that this string names. */
void qd_cpp_start_repeat(QdPreprocessor *preprocessor, const QdCToken *name);

/* Goes on after the pragma, if the next token ends a copy that is being repeated. */
bool qd_cpp_end_repeat(QdPreprocessor *preprocessor);

/* pragmas.c */

void qd_cpp_run_pragma(QdPreprocessor *preprocessor, QdCppRange directive);

/* Lists the pragma that a QD_C_OPENMP stands for, as being at the end of the output. */
void qd_cpp_place_openmp(QdPreprocessor *preprocessor, const QdCToken *marker);

/* The built-in macro _Pragma. */
void qd_cpp_pragma_operator(QdPreprocessor *preprocessor, const QdCToken *name,
							QdCppRange arguments, QdCTokens *result);

#endif
