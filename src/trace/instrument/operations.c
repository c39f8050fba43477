#include "trace/instrument/operations.h"

#include "trace/instrument/bodies.h"
#include "trace/instrument/origins.h"
#include "trace/runtime/libm.h"

#define MARKER_NAME "qd.operation"

/* Each call of a function that works for its caller gets a copy of it, within these bounds. */
#define MAX_SHORT_LENGTH 250
#define MAX_COPIED_LEVELS 5

/* In the attribute "memory": reads and writes only what the module cannot reach. */
#define INACCESSIBLE_MEMORY_ONLY (3 << 2)

/* These are one operation, as functions of math.h in each precision or as intrinsics. */
static const char real_functions[] = QD_REAL_FUNCTIONS;
static const char minima[] = " fmin minnum minimum min ";
static const char maxima[] = " fmax maxnum maximum max ";
static const char complex_functions[] =
	" cabs carg cexp clog cpow csqrt csin ccos ctan casin cacos catan csinh ccosh ctanh casinh"
	" cacosh catanh cproj ";

/* flang's, after "_FortranA" and before the kind. */
static const char fortran_functions[] =
	" ModReal ModuloReal FPow cpowi cpowk zpowi zpowk ErfcScaled Scale Fraction Exponent Spacing"
	" RRSpacing SetExponent Nearest Ceiling Floor ";

/* x86's, as in "llvm.x86.sse2.max.pd". */
static const char x86_operations[] = " min max rcp rsqrt sqrt round cmp addsub hadd hsub ";

static QD_VECTOR(QdHiddenOperation) hidden;

static QdChain
chain_of_function(const char *name, size_t length)
{
	return qd_is_listed(minima, name, length)   ? QD_MINIMUM_CHAIN
		   : qd_is_listed(maxima, name, length) ? QD_MAXIMUM_CHAIN
												: QD_NO_CHAIN;
}

/* Whether the name is in the list as it is, or with the f or the l of another precision. */
static bool
is_listed_in_any_precision(const char *list, const char *name)
{
	size_t length = strlen(name);

	return qd_is_listed(list, name, length) ||
		   (length > 0 && strchr("fl", name[length - 1]) && qd_is_listed(list, name, length - 1));
}

static void
classify_x86(const char *name, QdHiddenOperation *operation)
{
	name = strchrnul(name, '.');
	name += *name == '.';

	size_t length = strcspn(name, ".");
	const char *lanes = name + length;

	if (!qd_is_listed(x86_operations, name, length) || !qd_starts_with(lanes, "."))
		return;
	operation->form = name[0] == 'h'    ? QD_PAIRS_OF_LANES
					  : lanes[1] == 's' ? QD_FIRST_LANE
										: QD_BY_LANE;
	operation->chain = strchr("ah", name[0]) ? QD_SUM_CHAIN : chain_of_function(name, length);
}

static void
classify_intrinsic(const char *name, QdHiddenOperation *operation)
{
	size_t length = strcspn(name, ".");

	operation->chain = chain_of_function(name, length);
	if (qd_starts_with(name, "x86."))
		classify_x86(name + strlen("x86."), operation);
	else if (qd_starts_with(name, "fmuladd."))
		operation->form = QD_PRODUCT_AND_SUM;
	else if (qd_starts_with(name, "is.fpclass.") || qd_starts_with(name, "frexp."))
		operation->form = QD_ALL_TO_ALL;
	else if (operation->chain != QD_NO_CHAIN || qd_is_listed(real_functions, name, length))
		operation->form = QD_BY_LANE;
}

/* Whether it takes a floating number first or second, and nothing by address. */
static bool
takes_numbers(LLVMValueRef call)
{
	bool takes_floating = false;

	for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
	{
		LLVMTypeRef type = LLVMTypeOf(LLVMGetOperand(call, i));

		if (type == qd_ir.pointer)
			return false;
		takes_floating |= qd_is_floating_type(type);
	}
	return takes_floating;
}

static void
classify_call(LLVMValueRef call, QdHiddenOperation *operation)
{
	LLVMValueRef callee = qd_callee_of(call);
	const char *name = qd_callee_name(call);

	if (!callee || !LLVMIsDeclaration(callee) || LLVMTypeOf(call) == LLVMVoidType())
		return;
	if (LLVMGetIntrinsicID(callee))
		classify_intrinsic(name + strlen("llvm."), operation);
	else if (qd_starts_with(name, "_FortranA"))
	{
		name += strlen("_FortranA");
		if (qd_is_listed(fortran_functions, name, strcspn(name, "0123456789")))
			operation->form = QD_ALL_TO_ALL;
	}
	else if (takes_numbers(call))
	{
		if (is_listed_in_any_precision(minima, name) || is_listed_in_any_precision(maxima, name))
			operation->chain =
				name[0] == 'f' ? chain_of_function(name, strlen("fmin")) : QD_NO_CHAIN;
		if (operation->chain != QD_NO_CHAIN)
			operation->form = QD_BY_LANE;
		else if (is_listed_in_any_precision(real_functions, name) ||
				 is_listed_in_any_precision(complex_functions, name))
			operation->form = QD_ALL_TO_ALL;
	}
}

static LLVMValueRef
only_user(LLVMValueRef value)
{
	LLVMUseRef use = LLVMGetFirstUse(value);

	return use && !LLVMGetNextUse(use) ? LLVMGetUser(use) : NULL;
}

/* Whether flang made this select for MIN or MAX, which are operations, and not decisions. */
static bool
is_fortran_extremum(LLVMValueRef select)
{
	LLVMValueRef test = select && LLVMIsASelectInst(select) ? LLVMGetOperand(select, 0) : NULL;

	return qd_ir.is_fortran && test && LLVMIsAFCmpInst(test) && only_user(test) &&
		   (LLVMGetFCmpPredicate(test) == LLVMRealOGT ||
			LLVMGetFCmpPredicate(test) == LLVMRealOLT) &&
		   LLVMGetOperand(test, 0) == LLVMGetOperand(select, 1) &&
		   LLVMGetOperand(test, 1) == LLVMGetOperand(select, 2);
}

/* Whether clang added this test for NaN to a complex product. It marks that branch as unlikely. */
static bool
is_complex_safeguard(LLVMValueRef comparison)
{
	LLVMValueRef user = only_user(comparison);

	return LLVMGetFCmpPredicate(comparison) == LLVMRealUNO && user && LLVMIsABranchInst(user) &&
		   LLVMGetMetadata(user, LLVMGetMDKindID("prof", strlen("prof")));
}

static QdHiddenOperation
classify(LLVMValueRef instruction)
{
	QdHiddenOperation operation = {
		.form = QD_BY_LANE, .chain = QD_NO_CHAIN, .opcode = LLVMGetInstructionOpcode(instruction)};

	if (operation.opcode == LLVMFAdd || operation.opcode == LLVMFSub)
		operation.chain = QD_SUM_CHAIN;
	else if (operation.opcode == LLVMFMul)
		operation.chain = QD_PRODUCT_CHAIN;
	else if (operation.opcode == LLVMFCmp && !is_complex_safeguard(instruction) &&
			 !is_fortran_extremum(only_user(instruction)))
		operation.predicate = LLVMGetFCmpPredicate(instruction);
	else if (is_fortran_extremum(instruction))
	{
		operation.predicate = LLVMGetFCmpPredicate(LLVMGetOperand(instruction, 0));
		operation.chain = operation.predicate == LLVMRealOGT ? QD_MAXIMUM_CHAIN : QD_MINIMUM_CHAIN;
	}
	else if (operation.opcode != LLVMFDiv && operation.opcode != LLVMFRem &&
			 operation.opcode != LLVMFNeg)
		operation.form = QD_NO_OPERATION;
	if (operation.opcode == LLVMCall)
		classify_call(instruction, &operation);
	return operation;
}

bool
qd_is_operation(LLVMValueRef instruction)
{
	return classify(instruction).form != QD_NO_OPERATION;
}

/* The marker of this type. It has an effect that nothing else sees, so it stays in its place. */
static LLVMValueRef
marker_of_type(LLVMTypeRef type)
{
	static QdIrMap markers;
	void **slot = qd_ir_slot(&markers, type);

	if (!*slot)
	{
		LLVMValueRef marker = *slot = LLVMAddFunction(qd_ir.module, MARKER_NAME, type);

		qd_add_attribute(marker, "nounwind");
		qd_add_attribute(marker, "willreturn");
		qd_add_attribute(marker, "nomerge");
		LLVMAddAttributeAtIndex(marker, LLVMAttributeFunctionIndex,
								LLVMCreateEnumAttribute(LLVMGetGlobalContext(),
														qd_attribute_kind("memory"),
														INACCESSIBLE_MEMORY_ONLY));
	}
	return *slot;
}

static void
hide(LLVMValueRef instruction, QdHiddenOperation operation)
{
	bool is_call = operation.opcode == LLVMCall;
	unsigned first = operation.opcode == LLVMSelect;
	unsigned count = 1 + LLVMGetNumOperands(instruction) - first - is_call;
	LLVMValueRef *arguments = QD_NEW(LLVMValueRef, count);
	LLVMTypeRef *types = QD_NEW(LLVMTypeRef, count);

	for (unsigned i = 0; i < count; i++)
	{
		arguments[i] = i == 0 ? qd_int32(hidden.count) : LLVMGetOperand(instruction, first + i - 1);
		types[i] = LLVMTypeOf(arguments[i]);
	}
	if (is_call)
	{
		operation.callee = qd_format("%s", qd_callee_name(instruction));
		operation.callee_type = LLVMGetCalledFunctionType(instruction);
	}
	qd_push(&hidden, operation);
	qd_build_before(instruction);

	LLVMTypeRef type = LLVMFunctionType(LLVMTypeOf(instruction), types, count, false);
	LLVMValueRef marker =
		LLVMBuildCall2(qd_ir.builder, type, marker_of_type(type), arguments, count, "");

	/* The inliner would take it for a real call. */
	LLVMAddCallSiteAttribute(marker, LLVMAttributeFunctionIndex,
							 qd_text_attribute("call-inline-cost", "5"));
	LLVMReplaceAllUsesWith(instruction, marker);
	LLVMInstructionEraseFromParent(instruction);
}

/*
 * Whether the body is a part of the language, so that its work belongs to the line that calls it:
 * _mm_add_pd, what flang writes out for SUM, or a short function of C++'s library that computes.
 */
static bool
works_for_caller(LLVMValueRef body)
{
	static QdIrMap known; /* gives the body itself for true, and something else for false */
	const char *name = body ? qd_ir_name(body) : "";

	if (!body || !qd_is_traced_body(body) ||
		!(qd_starts_with(name, "_FortranA") || qd_is_standard_symbol(name) ||
		  (qd_has_attribute(body, "alwaysinline") && strstr(name, "_mm"))))
		return false;
	if (!*qd_ir_slot(&known, body))
	{
		QdIrValues instructions = qd_instructions_of(body);
		bool is_short = !qd_is_standard_symbol(name) || instructions.count <= MAX_SHORT_LENGTH;
		bool computes = false;

		*qd_ir_slot(&known, body) = &known;
		for (size_t i = 0; i < instructions.count && is_short && !computes; i++)
			computes = qd_is_operation(instructions.items[i]) ||
					   works_for_caller(qd_callee_of(instructions.items[i]));
		if (computes)
			*qd_ir_slot(&known, body) = body;
	}
	return *qd_ir_slot(&known, body) == body;
}

/* Gives all the operations this origin, unless it is 0, and follows calls for so many levels. */
static void
hide_all(LLVMValueRef body, uint32_t origin, int levels)
{
	QdIrValues instructions = qd_instructions_of(body);

	for (size_t i = 0; i < instructions.count; i++)
	{
		LLVMValueRef instruction = instructions.items[i];
		QdHiddenOperation operation = classify(instruction);

		if (operation.form == QD_NO_OPERATION && !qd_is_call(instruction))
			continue;
		operation.origin = origin ? origin : qd_origin_of(instruction);
		if (operation.form != QD_NO_OPERATION)
			hide(instruction, operation);
		else if (levels > 0 && works_for_caller(qd_callee_of(instruction)))
		{
			LLVMValueRef own_copy = qd_copy_function(qd_callee_of(instruction), "for.caller");

			hide_all(own_copy, operation.origin, levels - 1);
			qd_set_callee(instruction, own_copy);
		}
		else
			qd_mark_origin(instruction, operation.origin);
	}
}

void
qd_hide_operations(const QdIrValues *bodies)
{
	/* Those that the others copy come last. */
	for (int are_copied = false; are_copied <= true; are_copied++)
		for (size_t i = 0; i < bodies->count; i++)
			if (works_for_caller(bodies->items[i]) == are_copied)
				hide_all(bodies->items[i], 0, are_copied ? 0 : MAX_COPIED_LEVELS);
}

const QdHiddenOperation *
qd_hidden_operation(LLVMValueRef value)
{
	return qd_starts_with(qd_callee_name(value), MARKER_NAME)
			   ? &hidden.items[LLVMConstIntGetZExtValue(LLVMGetOperand(value, 0))]
			   : NULL;
}

static LLVMValueRef
build_operation(const QdHiddenOperation *operation, LLVMValueRef *operands, unsigned count)
{
	LLVMBuilderRef builder = qd_ir.builder;

	switch (operation->opcode)
	{
		case LLVMCall:
			return LLVMBuildCall2(builder, operation->callee_type,
								  qd_ir_function(operation->callee, operation->callee_type),
								  operands, count, "");
		case LLVMFNeg:
			return LLVMBuildFNeg(builder, operands[0], "");
		case LLVMFCmp:
			return LLVMBuildFCmp(builder, operation->predicate, operands[0], operands[1], "");
		case LLVMSelect:
			return LLVMBuildSelect(
				builder, LLVMBuildFCmp(builder, operation->predicate, operands[0], operands[1], ""),
				operands[0], operands[1], "");
		default:
			return LLVMBuildBinOp(builder, operation->opcode, operands[0], operands[1], "");
	}
}

void
qd_restore_operation(LLVMValueRef marker)
{
	unsigned count = LLVMGetNumArgOperands(marker) - 1;
	LLVMValueRef *operands = QD_NEW(LLVMValueRef, count);

	for (unsigned i = 0; i < count; i++)
		operands[i] = LLVMGetOperand(marker, i + 1);
	qd_build_before(marker);
	LLVMReplaceAllUsesWith(marker, build_operation(qd_hidden_operation(marker), operands, count));
	LLVMInstructionEraseFromParent(marker);
	qd_free((void *) operands);
}
