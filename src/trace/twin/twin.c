/*
 * LLVM's C API copies only whole modules, and runs passes only on those. So the twins are made in a
 * copy, in which everything else then becomes a declaration, and the linker brings them over.
 */
#include "trace/twin/twin.h"

#include <llvm-c/Comdat.h>
#include <llvm-c/Linker.h>

#include "trace/instrument/bodies.h"
#include "trace/twin/parts.h"

/* A symbol that is external only so that the linker can find it. */
typedef struct Local
{
	LLVMValueRef value;
	LLVMLinkage linkage;
} Local;

typedef QD_VECTOR(Local) Locals;

static QdIrValues
symbols_of(LLVMModuleRef module)
{
	QdIrValues symbols = {0};

	for (LLVMValueRef at = LLVMGetFirstGlobal(module); at; at = LLVMGetNextGlobal(at))
		qd_push(&symbols, at);
	for (LLVMValueRef at = LLVMGetFirstFunction(module); at; at = LLVMGetNextFunction(at))
		qd_push(&symbols, at);
	for (LLVMValueRef at = LLVMGetFirstGlobalAlias(module); at; at = LLVMGetNextGlobalAlias(at))
		qd_push(&symbols, at);
	for (LLVMValueRef at = LLVMGetFirstGlobalIFunc(module); at; at = LLVMGetNextGlobalIFunc(at))
		qd_push(&symbols, at);
	return symbols;
}

static void
rename_symbol(LLVMValueRef symbol, const char *name)
{
	LLVMSetValueName2(symbol, name, strlen(name));
}

static bool
is_local(LLVMValueRef symbol)
{
	return LLVMGetLinkage(symbol) == LLVMInternalLinkage ||
		   LLVMGetLinkage(symbol) == LLVMPrivateLinkage;
}

static bool
is_final(LLVMValueRef symbol)
{
	return LLVMGetLinkage(symbol) != LLVMWeakAnyLinkage &&
		   LLVMGetLinkage(symbol) != LLVMLinkOnceAnyLinkage;
}

static bool
is_called_by(LLVMUseRef use)
{
	LLVMValueRef user = LLVMGetUser(use);

	return qd_is_call(user) && LLVMGetOperandUse(user, LLVMGetNumOperands(user) - 1) == use;
}

/* Makes the calls of one symbol go to another, but leaves its address. */
static void
redirect_calls(LLVMValueRef from, LLVMValueRef to)
{
	for (LLVMUseRef use = LLVMGetFirstUse(from), next; use; use = next)
	{
		next = LLVMGetNextUse(use);
		if (is_called_by(use))
			LLVMSetOperand(LLVMGetUser(use), LLVMGetNumOperands(LLVMGetUser(use)) - 1, to);
	}
}

/* No pass may drop a function of the copy, and a constructor is mostly called by an alias. */
static void
note_traits(QdTwins *all)
{
	QD_EACH_TWIN(function, all->module)
	{
		if (qd_is_traceable(function))
			qd_give_number(&all->traits, function,
						   QD_HAS_TWIN | (is_final(function) ? QD_IS_FINAL : 0));
		LLVMSetLinkage(function, LLVMExternalLinkage);
		LLVMSetComdat(function, NULL);
	}
	for (LLVMValueRef alias = LLVMGetFirstGlobalAlias(all->module); alias;
		 alias = LLVMGetNextGlobalAlias(alias))
		if (is_final(alias) && LLVMIsAFunction(LLVMAliasGetAliasee(alias)))
			redirect_calls(alias, LLVMAliasGetAliasee(alias));
}

/* Puts a declaration in the place of a function or an alias, which is renamed as its twin. */
static LLVMValueRef
declare_instead(QdTwins *all, LLVMValueRef symbol)
{
	const char *name = qd_format("%s", qd_ir_name(symbol));
	LLVMTypeRef type = LLVMGlobalGetValueType(symbol);

	rename_symbol(symbol, qd_format("%s" QD_LOOPS_SUFFIX, name));

	LLVMValueRef declaration = LLVMGetTypeKind(type) == LLVMFunctionTypeKind
								   ? LLVMAddFunction(all->module, name, type)
								   : LLVMAddGlobal(all->module, type, name);

	LLVMSetUnnamedAddress(declaration, LLVMGetUnnamedAddress(symbol));
	LLVMReplaceAllUsesWith(symbol, declaration);
	return declaration;
}

/* Leaves the symbol to the original. The linker passes over what is private and has no use. */
static void
give_up(QdTwins *all, LLVMValueRef symbol)
{
	uint32_t traits = qd_number_of(&all->traits, symbol);

	if (LLVMGetLinkage(symbol) == LLVMAppendingLinkage)
		LLVMDeleteGlobal(symbol);
	else if (LLVMIsAGlobalVariable(symbol))
	{
		LLVMSetInitializer(symbol, NULL);
		LLVMSetLinkage(symbol, LLVMExternalLinkage);
		LLVMSetComdat(symbol, NULL);
		LLVMGlobalClearMetadata(symbol);
	}
	else
	{
		LLVMValueRef declaration = declare_instead(all, symbol);

		if (traits & QD_IS_FINAL)
			redirect_calls(declaration, symbol);
		if (!(traits & QD_HAS_TWIN))
			LLVMSetLinkage(symbol, LLVMPrivateLinkage);
	}
}

/* Returns the names of the twins. */
static QdStringSet
make_twins(LLVMModuleRef copy)
{
	LLVMContextRef context = LLVMGetModuleContext(copy);
	QdTwins all = {.module = copy,
				   .context = context,
				   .layout = LLVMGetModuleDataLayout(copy),
				   .builder = LLVMCreateBuilderInContext(context),
				   .int32 = LLVMInt32TypeInContext(context),
				   .int64 = LLVMInt64TypeInContext(context),
				   .is_fortran = qd_ir.is_fortran};
	QdStringSet names = {0};

	note_traits(&all);
	qd_prepare_twins(&all);

	QdIrValues symbols = symbols_of(copy);

	QD_EACH_TWIN(function, copy)
		if (qd_number_of(&all.traits, function) & QD_HAS_TWIN)
		{
			const char *name = qd_format("%s" QD_LOOPS_SUFFIX, qd_ir_name(function));

			qd_intern_string(&names, name, strlen(name));
			qd_watch_twin(&all, function);
		}
	for (size_t i = 0; i < symbols.count; i++)
		if (!LLVMIsDeclaration(symbols.items[i]))
			give_up(&all, symbols.items[i]);
	qd_add_site_table(&all);
	LLVMSetModuleInlineAsm2(copy, "", 0);
	LLVMDisposeBuilder(all.builder);
	return names;
}

void
qd_add_twins(LLVMModuleRef module)
{
	QdIrValues symbols = symbols_of(module);
	Locals locals = {0};

	for (size_t i = 0; i < symbols.count; i++)
		if (!*qd_ir_name(symbols.items[i]))
			rename_symbol(symbols.items[i], "unnamed");

	LLVMModuleRef copy = LLVMCloneModule(module);
	QdStringSet twins = make_twins(copy);

	for (size_t i = 0; i < symbols.count; i++)
		if (is_local(symbols.items[i]))
		{
			qd_push(&locals, (Local){symbols.items[i], LLVMGetLinkage(symbols.items[i])});
			LLVMSetLinkage(symbols.items[i], LLVMExternalLinkage);
		}
	LLVMSetIsNewDbgInfoFormat(copy, LLVMIsNewDbgInfoFormat(module));
	if (LLVMLinkModules2(module, copy))
		qd_fail(QD_UNSUPPORTED, .message = "could not add the code for --loops");
	for (size_t i = 0; i < locals.count; i++)
		LLVMSetLinkage(locals.items[i].value, locals.items[i].linkage);
	for (size_t i = 0; i < twins.strings.count; i++)
		LLVMSetLinkage(LLVMGetNamedFunction(module, twins.strings.items[i]), LLVMInternalLinkage);
}
