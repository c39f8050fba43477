/*
 * A parameter's name and type tell its role, and a scheme gives each role a value. At size 16,
 *
 *     void gemv(bool trans, int m, int n, double *A, int lda, double *x, int incX, int offset)
 *
 * gets trans = 0, m = n = lda = 16, incX = 1 and offset = 0. A name that says nothing is a size.
 */
#include "core/program/sizes/schemes.h"

#include <fnmatch.h>

#define USUAL_SIZE 16
#define FEW 4
#define TREE_DEPTH 3
#define MAX_SCHEMES_FROM_GIVEN 6

typedef enum Role
{
	SIZE,
	LEADING_DIMENSION,
	CAPACITY,
	STRIDE, /* between elements; beside a width, between rows */
	UNIT,
	FIRST_INDEX,
	SECOND_INDEX,
	INDEX_OR_SIZE, /* an index if something else is the size */
	LAST_INDEX,
	END_INDEX, /* one past the last */
	REPETITIONS,
	EXPONENT,
	BLOCK_SIZE,
	FLAG
} Role;

/* Each list is of patterns, between spaces, in any case. The first list that matches decides. */
static const struct
{
	Role role;
	const char *names;
} roles[] = {
	{.role = LEADING_DIMENSION,
	 .names = "ld ld? ld?? ld_* ldwork tda* *_tda leading* *pitch row*stride *row_stride"},
	{.role = CAPACITY, .names = "lwork liwork nzmax capacity"},
	{.role = STRIDE, .names = "stride"},
	{.role = UNIT,
	 .names = "inc inc? inc_* *_inc increment *stride* step skip seed *_seed sign is isign dir "
			  "direction radius halo ghost* nghost pad padding kl ku *bandwidth *threads *procs "
			  "*ranks"},
	{.role = FLAG,
	 .names = "*flag flags verbos* debug* trace* trans trans? transpose* is_* has_* use_* do_* "
			  "*_on *enable* timeron mode type kind opt option* inverse invert reverse conj pivot "
			  "pivoting"},
	{.role = REPETITIONS,
	 .names = "*iter* *steps nstep nt tmax t_max maxit* max_it* *itmax nit *sweeps *epochs *rounds "
			  "*repeat* reps nreps *passes *generations *cycles *times"},
	{.role = EXPONENT,
	 .names = "*depth *level *levels log* lg* *_log2 ldn *bits power exponent ndim ndims"},
	{.role = BLOCK_SIZE, .names = "block* tile* chunk* bs bsize window* *_block *_tile"},
	{.role = LAST_INDEX, .names = "hi ihi high right upper last* *_last *_hi ?end ub"},
	{.role = END_INDEX, .names = "end stop to *_end end_*"},
	{.role = FIRST_INDEX,
	 .names = "i i0 j0 k0 lo ilo low left lower lb first* *_first *_lo *start start_* ?st *begin "
			  "from off off? *offset* base idx index *_idx *_index pos source src "
			  "root rank id tid *_id"},
	{.role = INDEX_OR_SIZE, .names = "row col column"},
	{.role = SECOND_INDEX, .names = "j target dest dst"},
};

/* How BLAS spells its choices, where the parameter is a char. */
static const struct
{
	const char *names;
	char letter;
} letters[] = {{.names = "trans* diag job*", .letter = 'N'},
			   {.names = "uplo", .letter = 'U'},
			   {.names = "side", .letter = 'L'}};

static const char widths[] = "w width cols ncols columns";
static const char links_back[] = "prev* parent up back owner";

/* After the usual scheme: smaller sizes, other conventions, and sizes that some algorithms need. */
static const QdSizeScheme other_schemes[] = {
	{.size = 8},
	{.size = 4},
	{.size = USUAL_SIZE, .first_index = 1},
	{.size = 8, .first_index = 1},
	{.size = 4, .first_index = 1},
	{.size = USUAL_SIZE, .flag = true},
	{.size = 4, .flag = true},
	{.size = 4, .size_step = 1},
	{.size = 4, .size_step = -1},
	{.size = 3},
	{.size = 2},
	{.size = 9},
	{.size = 64},
	{.size = 1},
};

/* "n" for "A.n". */
static const char *
last_name(const char *path)
{
	const char *dot = strrchr(path, '.');

	return dot ? dot + 1 : path;
}

/* Whether the name matches one of the patterns. */
static bool
is_among(const char *name, const char *patterns)
{
	for (size_t length; *patterns; patterns += length + (patterns[length] == ' '))
	{
		length = strcspn(patterns, " ");

		char *pattern = qd_copy_string(patterns, length);
		bool matches = fnmatch(pattern, name, FNM_CASEFOLD) == 0;

		qd_free(pattern);
		if (matches)
			return true;
	}
	return false;
}

/* A lone capital is a size, as J is in "for (j = 0; j < J; j++)". */
static Role
role_of(const char *name)
{
	if (name[0] >= 'A' && name[0] <= 'Z' && name[1] == '\0')
		return SIZE;
	for (size_t i = 0; i < QD_LENGTH(roles); i++)
		if (is_among(name, roles[i].names))
			return roles[i].role;
	return SIZE;
}

static bool
has_width(const QdParam *object)
{
	for (uint32_t i = 0; i < object->count; i++)
		if (is_among(object->items[i].key, widths))
			return true;
	return false;
}

QdParamUse
qd_use_of_param(const QdMissingParam *param, const QdParam *object)
{
	if (param->is_enum || param->type == QD_BOOL || param->type == QD_INT8)
		return QD_USE_CHOICE;
	switch (role_of(last_name(param->path)))
	{
		case SIZE:
		case LAST_INDEX:
		case END_INDEX:
			return QD_USE_SIZE;
		case REPETITIONS:
			return QD_USE_REPETITIONS;
		case LEADING_DIMENSION:
			return QD_USE_ROW_LENGTH;
		case STRIDE:
			return has_width(object) ? QD_USE_ROW_LENGTH : QD_USE_OFFSET;
		case CAPACITY:
			return QD_USE_CAPACITY;
		case FLAG:
		case EXPONENT:
			return QD_USE_CHOICE;
		default:
			return QD_USE_OFFSET;
	}
}

bool
qd_is_exponent(const QdMissingParam *param)
{
	return !param->is_enum && param->type != QD_BOOL && role_of(last_name(param->path)) == EXPONENT;
}

/* The greatest size among the members of an object, at any depth; or 0. */
static int64_t
greatest_size(const QdParam *object)
{
	int64_t greatest = 0;

	for (uint32_t i = 0; i < object->count; i++)
	{
		const QdParam *member = &object->items[i];
		Role role = role_of(member->key);
		int64_t size = 0;

		if (member->kind == QD_PARAM_OBJECT)
			size = greatest_size(member);
		else if ((role != SIZE && role != LEADING_DIMENSION) || !qd_param_integer(member, &size))
			continue;
		greatest = QD_MAX(greatest, QD_MIN(size, INT32_MAX));
	}
	return greatest;
}

/* The greatest length below the bound among the arrays in an object, at any depth; or 0. */
static int64_t
greatest_length(const QdParam *object, int64_t bound)
{
	int64_t greatest = 0;

	for (uint32_t i = 0; i < object->count; i++)
	{
		const QdParam *member = &object->items[i];

		if (member->kind == QD_PARAM_OBJECT)
			greatest = QD_MAX(greatest, greatest_length(member, bound));
		else if (member->kind == QD_PARAM_ARRAY && member->count < bound)
			greatest = QD_MAX(greatest, (int64_t) member->count);
	}
	return greatest;
}

QdSizeSchemes
qd_size_schemes(const QdParam *given)
{
	int64_t given_size = greatest_size(given);
	QdSizeSchemes schemes = {0};

	if (given_size > 1)
		qd_push(&schemes, (QdSizeScheme){.size = given_size});

	/* A permutation has n elements, and the starts of a sparse matrix's rows have n + 1. */
	for (int64_t length = greatest_length(given, INT64_MAX);
		 length > 2 && schemes.count < MAX_SCHEMES_FROM_GIVEN;
		 length = greatest_length(given, length))
	{
		qd_push(&schemes, (QdSizeScheme){.size = length});
		qd_push(&schemes, (QdSizeScheme){.size = length - 1});
	}
	qd_push(&schemes, (QdSizeScheme){.size = USUAL_SIZE});
	for (size_t i = 0; i < QD_LENGTH(other_schemes); i++)
		qd_push(&schemes, other_schemes[i]);
	return schemes;
}

bool
qd_can_choose(const QdMissingParam *missing)
{
	return missing->kind == QD_MISSING_INTEGER || missing->kind == QD_MISSING_LINK;
}

/* What the choice of one value must know about the others. */
typedef struct Context
{
	QdSizeScheme scheme;
	int64_t next_size;
	int64_t greatest_size;
	bool has_size;
	bool has_width;
	bool is_tree; /* there are links of two names, and not counting those that lead back */
} Context;

/* Looks over all the parameters, before any value is chosen. */
static Context
survey(const QdParam *given, const QdMissingParams *missing, QdSizeScheme scheme)
{
	Context context = {.scheme = scheme, .next_size = scheme.size};
	const char *link = NULL;
	int64_t size = scheme.size;

	context.has_size = greatest_size(given) > 0;
	context.greatest_size = QD_MAX(greatest_size(given), scheme.size);
	context.has_width = has_width(given);
	for (size_t i = 0; i < missing->count; i++)
	{
		const char *name = last_name(missing->items[i].path);

		context.has_width |= is_among(name, widths);
		if (missing->items[i].kind == QD_MISSING_LINK && !is_among(name, links_back))
		{
			context.is_tree |= link && strcmp(link, name) != 0;
			link = name;
		}
		else if (role_of(name) == SIZE)
		{
			context.greatest_size = QD_MAX(context.greatest_size, size);
			context.has_size = true;
			size += scheme.size_step;
		}
	}
	return context;
}

/* A size also moves the context on to the next. */
static int64_t
value_for_role(Context *context, Role role)
{
	const QdSizeScheme *scheme = &context->scheme;
	int64_t size = scheme->size;

	switch (role)
	{
		case SIZE:
			size = context->next_size;
			context->next_size = QD_MAX(size + scheme->size_step, 1);
			return size;
		case LEADING_DIMENSION:
			return context->greatest_size;
		case CAPACITY:
			return context->greatest_size * context->greatest_size;
		case STRIDE:
			return context->has_width ? context->greatest_size : 1;
		case UNIT:
			return 1;
		case FIRST_INDEX:
			return scheme->first_index;
		case INDEX_OR_SIZE:
			return context->has_size ? scheme->first_index : size;
		case SECOND_INDEX:
			return scheme->first_index + 1;
		case LAST_INDEX:
			return scheme->first_index + size - 1;
		case END_INDEX:
			return scheme->first_index + size;
		case REPETITIONS:
		case BLOCK_SIZE:
			return QD_MIN(FEW, (size + 1) / 2);
		case EXPONENT:
			return QD_MIN(FEW, 63 - __builtin_clzll((uint64_t) size));
		case FLAG:
			break;
	}
	return scheme->flag;
}

/* The type decides where it can, and otherwise the name. */
static int64_t
choose_integer(Context *context, const QdMissingParam *missing)
{
	const char *name = last_name(missing->path);

	if (missing->is_enum)
		return missing->first_enumerator;
	for (size_t i = 0; i < QD_LENGTH(letters); i++)
		if ((missing->type == QD_INT8 || missing->type == QD_UINT8) &&
			is_among(name, letters[i].names))
			return letters[i].letter;
	return value_for_role(context, missing->type == QD_BOOL ? FLAG : role_of(name));
}

/* One integer, or an array of equal ones. */
static QdParam
choose_integers(Context *context, const QdMissingParam *missing)
{
	QdParam integer = {.kind = QD_PARAM_INTEGER, .integer = choose_integer(context, missing)};

	if (missing->count == 0)
		return integer;

	QdParam array = {.kind = QD_PARAM_ARRAY,
					 .count = (uint32_t) missing->count,
					 .items = QD_NEW(QdParam, missing->count)};

	for (int i = 0; i < missing->count; i++)
		array.items[i] = integer;
	return array;
}

/* The number of missing links on the way to this path. */
static int
links_above(const QdMissingParams *missing, const char *path)
{
	int count = 0;

	for (size_t i = 0; i < missing->count; i++)
	{
		size_t length = strlen(missing->items[i].path);

		count += missing->items[i].kind == QD_MISSING_LINK &&
				 strncmp(missing->items[i].path, path, length) == 0 && path[length] == '.';
	}
	return count;
}

QdParam
qd_choose_params(QdParam given, const QdMissingParams *missing, QdSizeScheme scheme)
{
	Context context = survey(&given, missing, scheme);
	int64_t depth = QD_MIN(context.is_tree ? TREE_DEPTH : FEW, scheme.size);
	QdParam params = given;

	for (size_t i = 0; i < missing->count; i++)
	{
		const QdMissingParam *param = &missing->items[i];
		int above = links_above(missing, param->path);
		bool ends = above + 1 == depth || is_among(last_name(param->path), links_back);

		/* What looked like a list may have turned out a tree, which ends higher up. */
		if (above >= depth)
			continue;
		params = qd_param_with(params, param->path,
							   param->kind == QD_MISSING_LINK
								   ? (QdParam){.kind = ends ? QD_PARAM_NULL : QD_PARAM_OBJECT}
								   : choose_integers(&context, param));
	}
	return params;
}
