/*
 * The passes, in order:
 *
 *     bodies.c       copies each function, for tracing; ../twin makes the copy for --loops
 *     dispatch.c     lets the native function choose a copy as it is called
 *     operations.c   hides the copies' floating operations
 *     LLVM           inlines, and keeps variables in registers
 *     stamping.c     adds the stamps, and brings the operations back
 *     LLVM           tidies that
 *
 * Stamps in the shadow would keep every variable in memory if they came before the optimiser, and
 * operations would be lost if they were not hidden from it.
 */
#include "trace/instrument/instrument.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/BitReader.h>
#include <llvm-c/BitWriter.h>
#include <llvm-c/DebugInfo.h>
#include <llvm-c/Linker.h>
#include <llvm-c/Transforms/PassBuilder.h>

#include "trace/instrument/bodies.h"
#include "trace/instrument/dispatch.h"
#include "trace/instrument/operations.h"
#include "trace/instrument/stamping.h"

/* After the last of these, an invoke's next block is its alone. */
#define OPTIMISING_PASSES "default<O2>,function(break-crit-edges)"

#define COMBINE "instcombine<no-verify-fixpoint>"
#define TIDYING_PASSES                                                                             \
	"always-inline,globaldce,function(sroa,early-cse," COMBINE ",simplifycfg,adce,"                \
	"loop-mssa(licm),loop-vectorize," COMBINE ",simplifycfg),constmerge,globaldce"

static LLVMMemoryBufferRef
read_file(const char *path)
{
	LLVMMemoryBufferRef contents;
	char *reason;

	if (LLVMCreateMemoryBufferWithContentsOfFile(path, &contents, &reason))
		qd_fail(QD_BAD_ARGUMENT, .message = qd_format("could not read \"%s\": %s", path, reason));
	return contents;
}

static LLVMModuleRef
read_bitcode(const char *path)
{
	LLVMModuleRef module;

	if (LLVMParseBitcode2(read_file(path), &module))
		qd_fail(QD_MALFORMED_BINARY, .message = qd_format("\"%s\" is not bitcode", path));
	LLVMSetIsNewDbgInfoFormat(module, false);
	return module;
}

/* The build lists the runtime's hooks, a line each. */
static QdHookNames
read_hook_names(const char *path)
{
	LLVMMemoryBufferRef list = read_file(path);
	QdHookNames hooks = {0};

	for (const char *line = LLVMGetBufferStart(list), *end; (end = strchr(line, '\n'));
		 line = end + 1)
		qd_intern_string(&hooks.names, line, end - line);
	hooks.count = (uint32_t) hooks.names.strings.count;
	return hooks;
}

static LLVMTargetMachineRef
open_machine(void)
{
	const char *triple = LLVMGetTarget(qd_ir.module);
	LLVMTargetRef target;
	char *reason;

	LLVMInitializeX86TargetInfo();
	LLVMInitializeX86Target();
	LLVMInitializeX86TargetMC();
	if (!qd_starts_with(triple, "x86_64") || LLVMPointerSize(qd_ir.layout) != 8 ||
		LLVMGetTargetFromTriple(triple, &target, &reason))
		qd_fail(QD_UNSUPPORTED, .message = qd_format("programs for %s cannot be traced", triple),
				.hint = "Tracing needs x86-64.");
	return LLVMCreateTargetMachine(target, triple, "x86-64", "", LLVMCodeGenLevelDefault,
								   LLVMRelocPIC, LLVMCodeModelDefault);
}

/* Unrolled and vectorised loops would only multiply the code for their stamps. */
static void
run_passes(const char *passes, LLVMTargetMachineRef machine, bool may_vectorise)
{
	LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
	char *fault;

	if (LLVMVerifyModule(qd_ir.module, LLVMReturnStatusAction, &fault))
		qd_fail(QD_UNSUPPORTED, .message = "the instrumenter made faulty code", .detail = fault,
				.hint = "Compile this file without the wrapper; a trace then names its functions.");
	LLVMPassBuilderOptionsSetLoopUnrolling(options, false);
	LLVMPassBuilderOptionsSetLoopInterleaving(options, may_vectorise);
	LLVMPassBuilderOptionsSetLoopVectorization(options, may_vectorise);
	LLVMPassBuilderOptionsSetSLPVectorization(options, false);

	LLVMErrorRef error = LLVMRunPasses(qd_ir.module, passes, machine, options);

	if (error)
		qd_fail(QD_UNSUPPORTED, .message = LLVMGetErrorMessage(error));
	LLVMDisposePassBuilderOptions(options);
}

static QdIrValues
traced_bodies(void)
{
	QdIrValues bodies = {0};

	QD_EACH_FUNCTION(function)
	{
		if (qd_is_traced_body(function))
			qd_push(&bodies, function);
	}
	return bodies;
}

static void
for_each_traced_body(void (*change)(LLVMValueRef body))
{
	QdIrValues bodies = traced_bodies();

	for (size_t i = 0; i < bodies.count; i++)
		change(bodies.items[i]);
}

/* Adds the functions of runtime/steps.c, for this module alone. */
static void
link_steps(const char *path)
{
	LLVMModuleRef steps = read_bitcode(path);

	LLVMSetTarget(steps, LLVMGetTarget(qd_ir.module));
	LLVMSetModuleDataLayout(steps, qd_ir.layout);
	if (LLVMLinkModules2(qd_ir.module, steps))
		qd_fail(QD_UNSUPPORTED, .message = qd_format("could not link \"%s\"", path));
	QD_EACH_FUNCTION(function)
	{
		if (qd_starts_with(qd_ir_name(function), "qd_step_"))
			LLVMSetLinkage(function, LLVMInternalLinkage);
	}
}

void
qd_instrument(const QdInstrumentation *request)
{
	LLVMModuleRef module = read_bitcode(request->input);
	LLVMTypeRef stamp = LLVMVectorType(LLVMDoubleType(), 2);

	qd_ir = (QdModule){.module = module,
					   .layout = LLVMGetModuleDataLayout(module),
					   .builder = LLVMCreateBuilder(),
					   .is_fortran = request->is_fortran,
					   .pointer = LLVMPointerTypeInContext(LLVMGetGlobalContext(), 0),
					   .stamp = stamp,
					   .no_stamp = LLVMConstNull(stamp)};

	LLVMTargetMachineRef machine = open_machine();
	QdHookNames hooks = read_hook_names(request->hooks);
	QdIrValues functions = qd_traceable_functions();

	request->add_twins(module);
	qd_add_traced_bodies(&functions);
	qd_announce_endings(&functions);
	qd_add_dispatch(&functions);

	QdIrValues bodies = traced_bodies();

	qd_hide_operations(&bodies);
	for_each_traced_body(qd_drop_debug_information);
	for_each_traced_body(qd_drop_purity);
	if (!request->keeps_debug_information)
		LLVMStripModuleDebugInfo(module);
	run_passes(OPTIMISING_PASSES, machine, false);

	bodies = traced_bodies();
	link_steps(request->steps);
	for (size_t i = 0; i < bodies.count; i++)
	{
		qd_drop_purity(bodies.items[i]);
		qd_stamp_body(bodies.items[i], &hooks);
	}
	run_passes(TIDYING_PASSES, machine, true);
	qd_add_registration();
	if (LLVMWriteBitcodeToFile(module, request->output))
		qd_fail(QD_BAD_ARGUMENT, .message = qd_format("could not write \"%s\"", request->output));
}
