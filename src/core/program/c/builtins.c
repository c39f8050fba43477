/* The functions of the C library that become instructions. Those written in C are in library.c. */
#include "core/program/c/compiler.h"
#include "core/program/mathlib.h"

#define GCC_PREFIX "__builtin_"
#define RANDOM_MAX INT32_MAX

/* Any clock reads less than this, which a double holds with room to spare. */
#define CLOCK_MAX ((int64_t) 1 << 40)

static QdCValue
call_math(QdCCompiler *compiler, const QdCToken *name, uint32_t number, const QdType *type)
{
	const QdMathFunction *function = &qd_math_functions[number];
	const QdType *result_type = function->gives_truth ? qd_c_scalar_type(QD_INT32) : type;
	QdCValue values[3] = {0};
	QdCValue result;

	qd_c_arguments(compiler, name, (const QdType *[]){type, type, type}, QD_MIN(function->arity, 3),
				   values);
	if (qd_c_is_constant(values[0]) && qd_c_is_constant(values[1]) && qd_c_is_constant(values[2]))
	{
		QdValue constants[3];

		for (int i = 0; i < 3; i++)
			constants[i] = qd_c_constant_value(compiler, values[i].operand);
		result = qd_c_constant(compiler, qd_known_math(function, constants), result_type, name);
	}
	else
		result = qd_c_emit_value(compiler,
								 (QdInstruction){.action = QD_DO_MATH,
												 .a = values[0].operand,
												 .b = values[1].operand,
												 .c = values[2].operand,
												 .number = number},
								 result_type, name);
	result.is_truth = function->gives_truth;
	return function->gives_truth ? result : qd_c_rounded(compiler, result, type);
}

static QdCValue
call_abs(QdCCompiler *compiler, const QdCToken *name)
{
	const QdType *type = qd_c_scalar_type(qd_c_is(name, "abs") ? QD_INT32 : QD_INT64);
	QdCValue value;

	qd_c_arguments(compiler, name, &type, 1, &value);
	return qd_c_operate(compiler, QD_ABS, value, value, name);
}

/* The type that a function works in, by the last letter of its name. */
static QdScalar
precision_of(const QdCToken *name)
{
	return name->text[strlen(name->text) - 1] == 'f' && !qd_c_is(name, "inf") ? QD_FLOAT
																			  : QD_DOUBLE;
}

/* The same bits as the macros NAN and INFINITY give. */
static QdCValue
divided_by_zero(QdCCompiler *compiler, double dividend, const QdCToken *name)
{
	compiler->token = qd_c_step_over(compiler->token);
	return qd_c_constant(compiler, qd_floating_operation(QD_DIVIDE, dividend, 0),
						 qd_c_scalar_type(precision_of(name)), name);
}

static QdCValue
call_nan(QdCCompiler *compiler, const QdCToken *name)
{
	return divided_by_zero(compiler, 0, name);
}

static QdCValue
call_infinity(QdCCompiler *compiler, const QdCToken *name)
{
	return divided_by_zero(compiler, 1, name);
}

static QdCValue
complex_argument(QdCCompiler *compiler, const QdCToken *name)
{
	const QdType *type = qd_c_complex_type(precision_of(name));
	QdCValue value;

	qd_c_arguments(compiler, name, &type, 1, &value);
	return value;
}

static QdCValue
call_creal(QdCCompiler *compiler, const QdCToken *name)
{
	return qd_c_complex_part(compiler, complex_argument(compiler, name), 0);
}

static QdCValue
call_cimag(QdCCompiler *compiler, const QdCToken *name)
{
	return qd_c_complex_part(compiler, complex_argument(compiler, name), 1);
}

static QdCValue
call_conj(QdCCompiler *compiler, const QdCToken *name)
{
	QdCValue value = complex_argument(compiler, name);
	QdCValue imaginary = qd_c_complex_part(compiler, value, 1);

	return qd_c_make_complex(compiler, qd_c_complex_part(compiler, value, 0),
							 qd_c_operate(compiler, QD_NEGATE, imaginary, imaginary, name));
}

static QdCValue
call_cmplx(QdCCompiler *compiler, const QdCToken *name)
{
	const QdType *part = qd_c_scalar_type(qd_c_is(name, "CMPLXF") ? QD_FLOAT : QD_DOUBLE);
	QdCValue parts[2];

	qd_c_arguments(compiler, name, (const QdType *[]){part, part}, 2, parts);
	return qd_c_make_complex(compiler, parts[0], parts[1]);
}

/* offsetof: "(" type name "," NAME { "." NAME | "[" constant "]" } ")" */
static QdCValue
call_offsetof(QdCCompiler *compiler, const QdCToken *name)
{
	qd_c_expect(compiler, "(");

	QdCValue part = {.type = qd_c_type_name(compiler), .home = QD_C_IN_MEMORY, .token = name};

	for (qd_c_expect(compiler, ","); true; qd_c_expect(compiler, "."))
	{
		part = qd_c_member(compiler, part, qd_c_expect_name(compiler, "a member's name"));
		for (; part.type->kind == QD_TYPE_ARRAY && qd_c_accept(compiler, "[");
			 qd_c_expect(compiler, "]"))
			part =
				qd_c_part(compiler, part, part.type->of,
						  qd_wrap(qd_c_integer_constant(compiler), QD_INT32) * part.type->of->size);
		if (qd_c_accept(compiler, ")"))
			return qd_c_integer(compiler, part.displacement, QD_UINT64, name);
	}
}

static QdCValue
call_assert(QdCCompiler *compiler, const QdCToken *name)
{
	if (compiler->unit->text.asserts_are_off)
	{
		compiler->token = qd_c_step_over(compiler->token);
		return qd_c_no_value(name);
	}
	compiler->token++;

	uint32_t on_failure = qd_c_jump_unless(compiler, qd_c_expression(compiler), name);
	uint32_t on_success = qd_c_jump(compiler, 0, name);

	qd_c_expect(compiler, ")");
	qd_c_land(compiler, on_failure);
	qd_c_emit(compiler, (QdInstruction){.action = QD_DO_CANCEL}, name);
	qd_c_land(compiler, on_success);
	return qd_c_no_value(name);
}

/* In main, exit(0) is the way to end well. */
static QdCValue
call_exit(QdCCompiler *compiler, const QdCToken *name)
{
	const QdCToken *open = compiler->token;

	compiler->token = qd_c_step_over(open);

	bool succeeds = open->span == 2 && qd_c_is(open + 1, "0");

	if (compiler->program->starts_at_main && qd_c_in_entry(compiler) && succeeds)
		qd_c_go_to(compiler, compiler->body.on_return, name);
	else
		qd_c_emit(compiler, (QdInstruction){.action = QD_DO_CANCEL, .number = succeeds}, name);
	return qd_c_no_value(name);
}

static uint32_t
heap_info(QdCCompiler *compiler, bool starts_zero)
{
	return qd_c_object_info(compiler, (QdObjectInfo){.name = "the allocated memory",
													 .storage = QD_HEAP,
													 .starts_zero = starts_zero});
}

static QdCValue
call_allocator(QdCCompiler *compiler, const QdCToken *name)
{
	const QdType *size = qd_c_scalar_type(QD_UINT64);
	bool clears = qd_c_is(name, "calloc");
	size_t arity = qd_c_is_among(name, " malloc alloca valloc ") ? 1 : 2;
	QdCValue values[2];

	qd_c_arguments(compiler, name, (const QdType *[]){size, size}, arity, values);

	QdCValue count = clears ? values[0] : qd_c_integer(compiler, 1, QD_UINT64, name);

	return qd_c_emit_value(compiler,
						   (QdInstruction){.action = QD_DO_ALLOCATE,
										   .a = count.operand,
										   .b = values[arity - 1].operand,
										   .number = heap_info(compiler, clears)},
						   qd_c_any_pointer(), name);
}

static QdCValue
call_realloc(QdCCompiler *compiler, const QdCToken *name)
{
	QdCValue values[2];

	qd_c_arguments(compiler, name,
				   (const QdType *[]){qd_c_any_pointer(), qd_c_scalar_type(QD_UINT64)}, 2, values);
	return qd_c_emit_value(compiler,
						   (QdInstruction){.action = QD_DO_REALLOCATE,
										   .a = values[0].operand,
										   .b = values[1].operand,
										   .number = heap_info(compiler, false),
										   .name = values[0].name},
						   qd_c_any_pointer(), name);
}

static QdCValue
call_on_memory(QdCCompiler *compiler, const QdCToken *name)
{
	QdAction action = qd_c_is(name, "free")     ? QD_DO_FREE
					  : qd_c_is(name, "memset") ? QD_DO_FILL
												: QD_DO_COPY;
	const QdType *types[] = {qd_c_any_pointer(),
							 action == QD_DO_FILL ? qd_c_scalar_type(QD_INT32) : qd_c_any_pointer(),
							 qd_c_scalar_type(QD_UINT64)};
	QdCValue values[3] = {0};

	qd_c_arguments(compiler, name, types, action == QD_DO_FREE ? 1 : 3, values);
	qd_c_emit(compiler,
			  (QdInstruction){.action = action,
							  .a = values[0].operand,
							  .b = values[1].operand,
							  .c = values[2].operand,
							  .name = action == QD_DO_COPY ? NULL : values[0].name},
			  name);
	return action == QD_DO_FREE ? qd_c_no_value(name) : values[0];
}

QdCValue
qd_c_draw(QdCCompiler *compiler, QdAction action, const char *series, QdScalar scalar, int64_t most,
		  const QdCToken *at)
{
	series = qd_c_local_input_name(compiler, series);
	return qd_c_emit_value(compiler,
						   (QdInstruction){.action = action,
										   .type = scalar,
										   .b = qd_c_integer(compiler, most, QD_INT64, at).operand,
										   .number = qd_intern_string(&compiler->program->texts,
																	  series, strlen(series))},
						   qd_c_scalar_type(scalar), at);
}

static QdCValue
call_random(QdCCompiler *compiler, const QdCToken *name)
{
	QdScalar scalar = qd_c_is_among(name, " rand rand_r ") ? QD_INT32 : QD_INT64;

	qd_c_ignore_arguments(compiler);
	return qd_c_draw(compiler, QD_DO_DRAW, "rand",
					 qd_c_is_among(name, " drand48 erand48 ") ? QD_DOUBLE : scalar, RANDOM_MAX,
					 name);
}

static QdCValue
call_clock(QdCCompiler *compiler, const QdCToken *name)
{
	qd_c_ignore_arguments(compiler);
	return qd_c_draw(compiler, QD_DO_CLOCK, "clock", qd_c_is(name, "clock") ? QD_INT64 : QD_DOUBLE,
					 CLOCK_MAX, name);
}

/* The program runs as on one thread, and all that it asks of the system succeeds. */
static QdCValue
call_harmless(QdCCompiler *compiler, const QdCToken *name)
{
	bool gives_one = qd_c_is_among(
		name, " omp_get_num_threads omp_get_max_threads omp_get_num_procs "
			  "omp_get_thread_limit omp_get_num_teams omp_get_team_size omp_test_lock "
			  "omp_test_nest_lock omp_is_initial_device ");

	qd_c_ignore_arguments(compiler);
	if (qd_c_is_among(name, " srand srandom srand48 fclose "))
		qd_c_emit(compiler, (QdInstruction){.action = QD_DO_OUTPUT}, name);
	return qd_c_integer(compiler, gives_one, QD_INT32, name);
}

static QdCValue
call_sprintf(QdCCompiler *compiler, const QdCToken *name)
{
	qd_c_notice(compiler, name, "This matters only if the program computes with that text.",
				"sprintf and its like are skipped, so their buffers stay as they were");
	return qd_c_call_printf(compiler, name);
}

static QdCValue
call_va_arg(QdCCompiler *compiler, const QdCToken *name)
{
	qd_c_refuse(compiler, name, "reading a variable argument list", "Pass an array.");
}

static const struct
{
	const char *names;
	const char *gcc_names; /* which need the prefix, since programs may use them for their own */
	QdCValue (*call)(QdCCompiler *compiler, const QdCToken *name);
} builtins[] = {
	{.names = " abs labs llabs ", .call = call_abs},
	{.names = " nan nanf nanl ", .call = call_nan},
	{.gcc_names = " inf inff infl huge_val huge_valf huge_vall ", .call = call_infinity},
	{.names = " creal crealf creall ", .call = call_creal},
	{.names = " cimag cimagf cimagl ", .call = call_cimag},
	{.names = " conj conjf conjl ", .call = call_conj},
	{.names = " CMPLX CMPLXF CMPLXL ", .gcc_names = " complex ", .call = call_cmplx},
	{.names = " offsetof ", .call = call_offsetof},
	{.names = " assert ", .call = call_assert},
	{.names = " abort exit _Exit _exit quick_exit __assert_fail ",
	 .gcc_names = " trap unreachable ",
	 .call = call_exit},
	{.names = " malloc calloc aligned_alloc alloca valloc memalign ", .call = call_allocator},
	{.names = " realloc ", .call = call_realloc},
	{.names = " memcpy memmove memset free ", .call = call_on_memory},
	{.names = " rand rand_r random lrand48 drand48 erand48 ", .call = call_random},
	{.names = " clock omp_get_wtime omp_get_wtick MPI_Wtime ", .call = call_clock},
	{.names = " printf fprintf puts fputs putchar putc fputc perror vprintf vfprintf ",
	 .call = qd_c_call_printf},
	{.names = " sprintf snprintf vsprintf vsnprintf ", .call = call_sprintf},
	{.names = " scanf fscanf ", .call = qd_c_call_scanf},
	{.names = " va_arg ", .call = call_va_arg},
	{.names = " fflush fclose setbuf setvbuf ferror srand srandom srand48 sleep usleep nanosleep "
			  "va_start va_end va_copy __sync_synchronize ",
	 .gcc_names = " prefetch ",
	 .call = call_harmless},
};

/* Those of OpenMP's routines that neither allocate nor write through their arguments. */
static bool
is_harmless_openmp(const QdCToken *name)
{
	static const char *const verbs[] = {"omp_get_",     "omp_set_",   "omp_in_",   "omp_init_",
										"omp_destroy_", "omp_unset_", "omp_test_", "omp_is_"};

	for (size_t i = 0; i < QD_LENGTH(verbs); i++)
		if (strncmp(name->text, verbs[i], strlen(verbs[i])) == 0)
			return !qd_c_is(name, "omp_get_schedule");
	return false;
}

QdCValue
qd_c_call_builtin(QdCCompiler *compiler, const QdCToken *name)
{
	size_t length = strlen(GCC_PREFIX);
	bool has_prefix = strncmp(name->text, GCC_PREFIX, length) == 0 && name->text[length];

	if (has_prefix)
	{
		QdCToken *plain = QD_NEW(QdCToken, 1);

		*plain = *name;
		plain->text += length;
		name = plain;
	}

	bool is_float;
	int math = qd_find_math_function(name->text, &is_float);

	if (math >= 0)
		return call_math(compiler, name, math, qd_c_scalar_type(is_float ? QD_FLOAT : QD_DOUBLE));
	for (size_t i = 0; i < QD_LENGTH(builtins); i++)
		if ((builtins[i].names && qd_c_is_among(name, builtins[i].names)) ||
			(has_prefix && builtins[i].gcc_names && qd_c_is_among(name, builtins[i].gcc_names)))
			return builtins[i].call(compiler, name);
	return is_harmless_openmp(name) ? call_harmless(compiler, name) : (QdCValue){0};
}
